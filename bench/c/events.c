// The events workload (specs/events.yaml), by Gillespie's direct method. The
// answer is the final count of predators.
#include "bench.h"

static long rows(long size) { return size; }

static double simulate(long row, long size) {
    (void)row, (void)size;
    const double r = 0.25, a_s = 0.3, a_i = 0.4, b = 0.1, m = 0.005, q = 0.005, I_i = 0.005;
    const double volume = 1000, end = 500;
    double N_s = 200, N_i = 50, P = 800, t = 0;
    for (;;) {
        double eaten_s = a_s / volume * N_s * P, eaten_i = a_i / volume * N_i * P;
        // Cumulative rates.
        double c1 = r * N_s, c2 = c1 + eaten_s, c3 = c2 + r * N_i, c4 = c3 + eaten_i;
        double c5 = c4 + I_i * volume, c6 = c5 + b * (eaten_s + eaten_i);
        double total = c6 + (m + q / volume * P) * P;
        t += exponential() / total;
        if (t >= end) return P;
        double u = uniform() * total;
        if (u < c1) N_s++;
        else if (u < c2) N_s--;
        else if (u < c3) N_i++;
        else if (u < c4) N_i--;
        else if (u < c5) N_i++;
        else if (u < c6) P++;
        else P--;
    }
}
