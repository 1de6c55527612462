/* The test for a stalled step, which interpreted.py explains. The simulator and the FMU share it. */

typedef struct {
    const Lu *lu;
    const double *slopes;
    Index states, n;
    double shift;                     /* 1 / (GAMMA h) */
    const double *y, *k, *allowed;    /* the last stage's point and correction, and the tolerances */
    double *residual, *work;          /* that stage's right side, and room for n values */
} LastStage;

/* Clears the residuals that are harmless, and returns whether any is left. */
static int has_suspects(const LastStage *s) {
    const Lu *lu = s->lu;
    int any = 0;
    for (Index i = 0; i < s->n; i++) s->work[i] = i < s->states ? HARMLESS * s->shift * s->allowed[i] : 0;
    for (Index j = s->states; j < s->n; j++)
        for (Index p = lu->starts[j]; p < lu->starts[j + 1]; p++)
            if (lu->rows[p] >= s->states && lu->rows[p] < s->n) s->work[lu->rows[p]] += HARMLESS * fabs(s->slopes[p]) * s->allowed[j];
    for (Index i = 0; i < s->n; i++) any |= fabs(s->residual[i]) > s->work[i];
    if (!any) return 0;
    for (Index j = 0; j < s->n; j++)
        for (Index p = lu->starts[j]; p < lu->starts[j + 1]; p++)
            if (lu->rows[p] < s->n) s->work[lu->rows[p]] += ROUNDING * fabs(s->slopes[p] * s->y[j]);
    any = 0;
    for (Index i = 0; i < s->n; i++) if (fabs(s->residual[i]) > s->work[i]) any = 1; else s->residual[i] = 0;
    return any;
}

/* Stretches the correction to the tolerance: into `work`, and added to the stage's point into `trial`.
   Returns the share of a residual that this must remove. */
static double stretch_correction(const LastStage *s, double *trial) {
    double size = DBL_MIN;
    for (Index i = 0; i < s->n; i++) size = larger(size, fabs(s->k[i]) / s->allowed[i]);
    for (Index i = 0; i < s->n; i++) trial[i] = s->y[i] + (s->work[i] = s->k[i] / size);
    return size < 0.5 ? 1 : 0.5 / size;
}

/* The first row whose residual is left by the change of the equations from `before` to `after`, or -1. */
static Index stalled_row(const LastStage *s, double share, const double *before, const double *after) {
    for (Index i = 0; i < s->n; i++)
        if (fabs((i < s->states ? s->shift * s->work[i] : 0) - (after[i] - before[i])) < share * fabs(s->residual[i])) return i;
    return -1;
}
