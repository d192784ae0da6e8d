// The habitat workload: Morris (2003), Table 1, SIZE replicates of each of the
// eight simulations. It fits no isodars. The answer is mean_2A.
#include "bench.h"

enum { GENERATIONS = 250, BURN_IN = 50, MAX_ROUNDS = 250, PREDATOR = 2 };

// Indexed by species, then habitat.
static const double base_K[2][2] = {{200, 150}, {175, 200}};
static const double lambda[2][2] = {{2.4, 1.2}, {1.2, 2.4}};
static const double competition[2][2] = {{0.2, 0.25}, {0.3, 0.25}};
static const double handling[2][2] = {{0.055, 0.056}, {0.05, 0.06}};
static const double conversion[2] = {0.75, 0.7}, attack[2] = {0.009, 0.008};

typedef struct {
    double N[3][2], K[2][2], r[2][2], alpha[2][2];
    int species;
} community;

static inline double risk(const community *c, int s, int h) {
    return attack[h] / (1 + attack[h] * handling[s][h] * c->N[s][h]);
}

// fitness is the per-capita growth of equations 5 and 6.
static inline double fitness(const community *c, int s, int h) {
    double P = c->N[PREDATOR][h];
    if (s != PREDATOR) {
        double crowd = c->N[s][h] + c->alpha[s][h] * c->N[1 - s][h];
        return exp(c->r[s][h] * (1 - crowd / c->K[s][h]) - risk(c, s, h) * P);
    }
    double w = 0;
    for (int i = 0; i < 2; i++) {
        double q = risk(c, i, h);
        w += conversion[i] * c->N[i][h] * (P > 1e-6 ? (1 - exp(-q * P)) / P : q);
    }
    return w;
}

// move lets one individual try the better habitat, and reports whether it stayed.
static inline int move(community *c, int s) {
    double a = fitness(c, s, 0), b = fitness(c, s, 1);
    int from = b < a, to = !from;
    double *N = c->N[s], before = N[to], mover = N[from] < 1 ? N[from] : 1;
    if (a == b || mover == 0) return 0;
    N[to] += mover;
    if (fitness(c, s, to) > (from ? b : a)) {
        N[from] -= mover;
        return 1;
    }
    N[to] = before;
    return 0;
}

static void disperse(community *c) {
    int declined[3] = {0, 0, c->species == 3 ? 0 : 10};
    for (int round = 0; round < MAX_ROUNDS; round++) {
        int s = uniform() * c->species, moved = 0;
        for (int i = 0; i < c->species; i++) {
            if (move(c, s)) moved = 1;
            else declined[s]++;
            if (++s == c->species) s = 0;
        }
        if (!moved || (declined[0] >= 10 && declined[1] >= 10 && declined[2] >= 10)) return;
    }
}

static void perturb(double out[2], const double in[2], double level, double least) {
    double scale = (random_bits() >> 63 ? level : -level) / 2;
    for (int h = 0; h < 2; h++) out[h] = in[h] * fmax(least, 1 + scale * fabs(normal()));
}

static long rows(long size) { return 8 * size; }

static double simulate(long row, long size) {
    int simulation = row / size, predators = simulation & 1, regulating = simulation & 2;
    community c = {.species = 2 + predators, .N[PREDATOR] = {12 * predators, 15 * predators}};
    for (int s = 0; s < 2; s++)
        for (int h = 0; h < 2; h++) {
            c.N[s][h] = c.K[s][h] = base_K[s][h];
            c.r[s][h] = log(lambda[s][h]);
            c.alpha[s][h] = simulation & 4 ? competition[s][h] : 0;
        }
    double sum = 0;
    for (int generation = 1; generation <= GENERATIONS; generation++) {
        disperse(&c);
        if (generation > BURN_IN) sum += c.N[1][0];
        for (int s = 0; s < 2; s++) {
            perturb(c.N[s], c.N[s], 0.3, 0);
            if (regulating) perturb(c.K[s], base_K[s], 0.1, 1e-6);
        }
        community old = c;
        for (int s = 0; s < c.species; s++)
            for (int h = 0; h < 2; h++) c.N[s][h] *= fitness(&old, s, h);
    }
    return sum / (GENERATIONS - BURN_IN);
}
