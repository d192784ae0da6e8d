// The grid workload (specs/grid.yaml), by the adaptive 5(4) pair of Dormand and
// Prince (1980). The answer is the final density of predators.
#include "bench.h"

#define STATES 3
#define EACH for (int i = 0; i < STATES; i++)

static inline void derivative(double a_i, double I_i, const double *x, double *dx) {
    const double r = 0.25, a_s = 0.3, b = 0.1, m = 0.005, q = 0.005;
    dx[0] = x[0] * (r - a_s * x[2]);
    dx[1] = x[1] * (r - a_i * x[2]) + I_i;
    dx[2] = x[2] * (b * (a_s * x[0] + a_i * x[1]) - m - q * x[2]);
}

static long rows(long size) { return size * size; }

static double simulate(long row, long size) {
    const double end = 2000, rtol = 1e-8, atol = 1e-10, last = size > 1 ? size - 1 : 1;
    double a_i = 0.35 + (0.9 - 0.35) * (row / size) / last;
    double I_i = 0.001 + (0.03 - 0.001) * (row % size) / last;
    double x[STATES] = {0.2, 0.05, 0.8}, y[STATES], t = 0, h = 0.1;
    double k1[STATES], k2[STATES], k3[STATES], k4[STATES], k5[STATES], k6[STATES], k7[STATES];
    derivative(a_i, I_i, x, k1);
    while (t < end) {
        if (h > end - t) h = end - t;
        EACH y[i] = x[i] + h * (1. / 5 * k1[i]);
        derivative(a_i, I_i, y, k2);
        EACH y[i] = x[i] + h * (3. / 40 * k1[i] + 9. / 40 * k2[i]);
        derivative(a_i, I_i, y, k3);
        EACH y[i] = x[i] + h * (44. / 45 * k1[i] - 56. / 15 * k2[i] + 32. / 9 * k3[i]);
        derivative(a_i, I_i, y, k4);
        EACH y[i] = x[i] + h * (19372. / 6561 * k1[i] - 25360. / 2187 * k2[i] +
                                64448. / 6561 * k3[i] - 212. / 729 * k4[i]);
        derivative(a_i, I_i, y, k5);
        EACH y[i] = x[i] + h * (9017. / 3168 * k1[i] - 355. / 33 * k2[i] + 46732. / 5247 * k3[i] +
                                49. / 176 * k4[i] - 5103. / 18656 * k5[i]);
        derivative(a_i, I_i, y, k6);
        EACH y[i] = x[i] + h * (35. / 384 * k1[i] + 500. / 1113 * k3[i] + 125. / 192 * k4[i] -
                                2187. / 6784 * k5[i] + 11. / 84 * k6[i]);
        derivative(a_i, I_i, y, k7);
        double err = 0;
        EACH {
            double e = h * (71. / 57600 * k1[i] - 71. / 16695 * k3[i] + 71. / 1920 * k4[i] -
                            17253. / 339200 * k5[i] + 22. / 525 * k6[i] - 1. / 40 * k7[i]);
            double before = fabs(x[i]), after = fabs(y[i]);
            e /= atol + rtol * (before > after ? before : after);
            err += e * e / STATES;
        }
        if (err <= 1) {
            t += h;
            EACH x[i] = y[i], k1[i] = k7[i];
        }
        double factor = 0.9 * pow(err, -0.1);
        h *= factor < 0.2 ? 0.2 : factor > 5 ? 5 : factor;
    }
    return x[2];
}
