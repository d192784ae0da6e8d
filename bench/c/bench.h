// What the C baselines share: the command line, the timer and random numbers.
//
// A baseline defines rows and simulate. `baseline SIZE STRIDE` runs every
// STRIDE-th row of the workload on one core, then prints the seconds taken and
// each row's answer, one a line.
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

// rows returns the number of replicates in the workload of that size.
static long rows(long size);

// simulate returns the answer of one row, counted from 0 as in replicates.parquet.
static double simulate(long row, long size);

static uint64_t rng[4] = {0x9e3779b97f4a7c15, 0xbf58476d1ce4e5b9, 0x94d049bb133111eb, 1};

static inline uint64_t rotate(uint64_t x, int k) { return x << k | x >> (64 - k); }

// random_bits is xoshiro256++ (Blackman and Vigna 2021).
static inline uint64_t random_bits(void) {
    uint64_t x = rotate(rng[0] + rng[3], 23) + rng[0], t = rng[1] << 17;
    rng[2] ^= rng[0];
    rng[3] ^= rng[1];
    rng[1] ^= rng[2];
    rng[0] ^= rng[3];
    rng[2] ^= t;
    rng[3] = rotate(rng[3], 45);
    return x;
}

// uniform lies in [0, 1).
static inline double uniform(void) { return (random_bits() >> 11) * 0x1p-53; }

static inline double exponential(void) { return -log(1 - uniform()); }

// normal uses Marsaglia's polar method, which yields two at a time.
static inline double normal(void) {
    static double spare;
    static int have_spare;
    if ((have_spare = !have_spare) == 0) return spare;
    double u, v, s;
    do {
        u = 2 * uniform() - 1;
        v = 2 * uniform() - 1;
        s = u * u + v * v;
    } while (s >= 1 || s == 0);
    s = sqrt(-2 * log(s) / s);
    spare = v * s;
    return u * s;
}

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec + 1e-9 * t.tv_nsec;
}

int main(int argc, char **argv) {
    long size = argc == 3 ? atol(argv[1]) : 0, stride = argc == 3 ? atol(argv[2]) : 0;
    if (size < 1 || stride < 1) {
        fprintf(stderr, "usage: %s SIZE STRIDE\n", argv[0]);
        return 2;
    }
    long count = (rows(size) + stride - 1) / stride;
    double *answers = malloc(count * sizeof *answers);
    if (!answers) {
        perror(argv[0]);
        return 1;
    }
    double start = now();
    for (long i = 0; i < count; i++) answers[i] = simulate(i * stride, size);
    printf("%.9f\n", now() - start);
    for (long i = 0; i < count; i++) printf("%.17g\n", answers[i]);
    free(answers);
    return 0;
}
