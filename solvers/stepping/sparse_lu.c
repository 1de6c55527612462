/* Sparse LU with row scaling and threshold pivoting, column by column (Gilbert and Peierls, 1988).
   The pivots and the fill of one factorisation serve the next for as long as they stay large enough. */

#define PIVOT_CHOSEN 0.1
#define PIVOT_KEPT 0.001

typedef struct { Index *starts, *rows, *columns, room; double *values; } Factor;

typedef struct {
    Index n, factored;
    const Index *starts, *rows, *order;
    Factor lower, upper;  /* without their diagonals; rows are numbered by pivot position */
    Index *position, *mark, *stack, *resume, *reach;
    double *inverse_pivot, *row_scale, *work;
} Lu;

static Lu *lu_create(Index n, const Index *starts, const Index *rows, const Index *order) {
    Lu *lu = calloc(1, sizeof(Lu));
    Index *indices = calloc(7 * (n + 1), sizeof(Index));
    double *numbers = calloc(3 * (n + 1), sizeof(double));
    if (!lu || !indices || !numbers) { free(lu); free(indices); free(numbers); return NULL; }
    lu->n = n; lu->starts = starts; lu->rows = rows; lu->order = order;
    Index **index_arrays[] = {&lu->position, &lu->mark, &lu->stack, &lu->resume, &lu->reach,
                              &lu->lower.starts, &lu->upper.starts};
    for (int i = 0; i < 7; i++) *index_arrays[i] = indices + i * (n + 1);
    lu->inverse_pivot = numbers; lu->row_scale = numbers + n + 1; lu->work = numbers + 2 * (n + 1);
    return lu;
}

static void lu_destroy(Lu *lu) {
    if (!lu) return;
    free(lu->lower.rows); free(lu->lower.columns); free(lu->lower.values);
    free(lu->upper.rows); free(lu->upper.columns); free(lu->upper.values);
    free(lu->position); free(lu->inverse_pivot); free(lu);
}

static int reserve(Factor *factor, Index needed) {
    if (needed <= factor->room) return 1;
    Index *rows = realloc(factor->rows, 2 * needed * sizeof(Index));
    if (rows) factor->rows = rows;
    Index *columns = realloc(factor->columns, 2 * needed * sizeof(Index));
    if (columns) factor->columns = columns;
    double *values = realloc(factor->values, 2 * needed * sizeof(double));
    if (values) factor->values = values;
    if (rows && columns && values) factor->room = 2 * needed;
    return rows && columns && values;
}

/* The rows that column k fills, in an order in which they can be eliminated, as reach[returned..n). */
static Index filled_rows(Lu *lu, Index k) {
    Index top = lu->n, column = lu->order[k];
    for (Index p = lu->starts[column]; p < lu->starts[column + 1]; p++) {
        if (lu->mark[lu->rows[p]] == k) continue;
        Index depth = 0;
        lu->stack[0] = lu->rows[p];
        while (depth >= 0) {
            Index row = lu->stack[depth], j = lu->position[row];
            if (lu->mark[row] != k) { lu->mark[row] = k; lu->resume[depth] = j < 0 ? 0 : lu->lower.starts[j]; }
            Index q = lu->resume[depth], end = j < 0 ? 0 : lu->lower.starts[j + 1];
            while (q < end && lu->mark[lu->lower.rows[q]] == k) q++;
            if (q < end) { lu->resume[depth] = q + 1; lu->stack[++depth] = lu->lower.rows[q]; }
            else { lu->reach[--top] = row; depth--; }
        }
    }
    return top;
}

static int factor_anew(Lu *lu, const double *values) {
    Index n = lu->n, in_lower = 0, in_upper = 0;
    Factor *L = &lu->lower, *U = &lu->upper;
    double *x = lu->work;
    for (Index i = 0; i < n; i++) { lu->position[i] = lu->mark[i] = -1; x[i] = 0; }
    for (Index k = 0; k < n; k++) {
        Index column = lu->order[k], top = filled_rows(lu, k), pivot_row = -1;
        double largest = 0;
        if (!reserve(L, in_lower + n - top) || !reserve(U, in_upper + n - top)) return 0;
        for (Index p = lu->starts[column]; p < lu->starts[column + 1]; p++)
            x[lu->rows[p]] = values[p] * lu->row_scale[lu->rows[p]];
        for (Index r = top; r < n; r++) {
            Index row = lu->reach[r], j = lu->position[row];
            if (j < 0) {
                if (fabs(x[row]) > largest) { largest = fabs(x[row]); pivot_row = row; }
                continue;
            }
            U->rows[in_upper] = j; U->values[in_upper++] = x[row];
            for (Index q = L->starts[j]; q < L->starts[j + 1]; q++) x[L->rows[q]] -= L->values[q] * x[row];
        }
        if (pivot_row < 0 || !isfinite(largest)) return 0;
        if (lu->position[column] < 0 && fabs(x[column]) >= PIVOT_CHOSEN * largest) pivot_row = column;
        lu->position[pivot_row] = k;
        lu->inverse_pivot[k] = 1 / x[pivot_row];
        for (Index r = top; r < n; r++) {
            Index row = lu->reach[r];
            if (lu->position[row] < 0) { L->rows[in_lower] = row; L->values[in_lower++] = x[row] * lu->inverse_pivot[k]; }
            x[row] = 0;
        }
        for (Index q = L->starts[k]; q < in_lower; q++) L->columns[q] = k;
        for (Index q = U->starts[k]; q < in_upper; q++) U->columns[q] = k;
        L->starts[k + 1] = in_lower; U->starts[k + 1] = in_upper;
    }
    for (Index q = 0; q < in_lower; q++) L->rows[q] = lu->position[L->rows[q]];
    return 1;
}

static int factor_again(Lu *lu, const double *values) {
    Factor *L = &lu->lower, *U = &lu->upper;
    double *x = lu->work;
    memset(x, 0, lu->n * sizeof(double));
    for (Index k = 0; k < lu->n; k++) {
        Index column = lu->order[k];
        for (Index p = lu->starts[column]; p < lu->starts[column + 1]; p++)
            x[lu->position[lu->rows[p]]] = values[p] * lu->row_scale[lu->rows[p]];
        for (Index p = U->starts[k]; p < U->starts[k + 1]; p++) {
            Index j = U->rows[p];
            double above = U->values[p] = x[j];
            x[j] = 0;
            for (Index q = L->starts[j]; q < L->starts[j + 1]; q++) x[L->rows[q]] -= L->values[q] * above;
        }
        if (!isfinite(lu->inverse_pivot[k] = 1 / x[k])) return 0;
        x[k] = 0;
        for (Index q = L->starts[k]; q < L->starts[k + 1]; q++) {
            L->values[q] = x[L->rows[q]] * lu->inverse_pivot[k];
            x[L->rows[q]] = 0;
            if (!(fabs(L->values[q]) * PIVOT_KEPT <= 1)) return 0;
        }
    }
    return 1;
}

/* Returns 0 if the matrix is singular. */
static int lu_factor(Lu *lu, const double *values) {
    memset(lu->row_scale, 0, lu->n * sizeof(double));
    for (Index p = 0; p < lu->starts[lu->n]; p++)
        lu->row_scale[lu->rows[p]] = larger(lu->row_scale[lu->rows[p]], fabs(values[p]));
    for (Index i = 0; i < lu->n; i++) lu->row_scale[i] = lu->row_scale[i] > 0 ? 1 / lu->row_scale[i] : 1;
    lu->factored = (lu->factored && factor_again(lu, values)) || factor_anew(lu, values);
    /* With the pivots divided out of U, each substitution is one flat loop with no division on its critical path. */
    Factor *U = &lu->upper;
    for (Index q = 0; lu->factored && q < U->starts[lu->n]; q++) U->values[q] *= lu->inverse_pivot[U->columns[q]];
    return lu->factored;
}

static void lu_solve(const Lu *lu, double *b) {
    const Factor *L = &lu->lower, *U = &lu->upper;
    double *restrict x = lu->work;
    for (Index i = 0; i < lu->n; i++) x[lu->position[i]] = b[i] * lu->row_scale[i];
    for (Index q = 0, end = L->starts[lu->n]; q < end; q++) x[L->rows[q]] -= L->values[q] * x[L->columns[q]];
    for (Index q = U->starts[lu->n] - 1; q >= 0; q--) x[U->rows[q]] -= U->values[q] * x[U->columns[q]];
    for (Index k = 0; k < lu->n; k++) b[lu->order[k]] = x[k] * lu->inverse_pivot[k];
}
