/* The functions of FMI 3, with the standard's types written as the C types that they stand for. */

static int report(Unit *u, bool succeeded, int failure) {
    if (!succeeded && u->logger) u->logger(u->environment, failure, "logStatusError", u->message);
    return succeeded ? OK : failure;
}

static int status(Unit *u, bool succeeded) { return report(u, succeeded, FAILED); }

static bool counted(Unit *u, size_t given, size_t wanted) {
    return given == wanted || fail(u, "%d values were passed for %d", (int)given, (int)wanted);
}

FMI_EXPORT Text fmi3GetVersion(void) { return "3.0"; }

FMI_EXPORT int fmi3SetDebugLogging(Unit *u, bool on, size_t count, const Text categories[]) { return OK; }

FMI_EXPORT int fmi3Reset(Unit *u) {
    memset(&u->state, 0, sizeof u->state);
    memcpy(u->state.point, FIRST_POINT, sizeof u->state.point);
    u->state.tolerance = 1e-6;
    invalidate(u);
    return OK;
}

FMI_EXPORT void fmi3FreeInstance(Unit *u) {
    if (!u) return;
    lu_destroy(u->start.lu);
    lu_destroy(u->algebraic.lu);
    lu_destroy(u->projection.lu);
    if (u->integrator) lu_destroy(u->integrator->lu);
    free(u->integrator);
    free(u);
}

FMI_EXPORT Unit *fmi3InstantiateModelExchange(
    Text name, Text token, Text resources, bool visible, bool logging, void *environment, Logger *logger) {
    if (!token || strcmp(token, TOKEN)) {
        if (logger) logger(environment, FAILED, "logStatusError", "The instantiation token is that of another unit.");
        return NULL;
    }
    Unit *u = calloc(1, sizeof(Unit));
    if (!u) return NULL;
    u->logger = logger;
    u->environment = environment;
    u->start = (System){model_start, create_factors(START_PATTERN), FIRST_STATE, UNKNOWNS};
    u->algebraic = (System){model_algebraic, create_factors(ALGEBRAIC_PATTERN), FIRST_ALGEBRAIC, ALGEBRAICS};
    u->projection = (System){model_projection, create_factors(PROJECTION_PATTERN), FIRST_STATE, STATES};
    fmi3Reset(u);
    if (u->start.lu && u->algebraic.lu && u->projection.lu) return u;
    fmi3FreeInstance(u);
    return NULL;
}

FMI_EXPORT Unit *fmi3InstantiateCoSimulation(
    Text name, Text token, Text resources, bool visible, bool logging, bool event_mode, bool early_return,
    const uint32_t intermediate[], size_t count, void *environment, Logger *logger, void *intermediate_update) {
    Unit *u = fmi3InstantiateModelExchange(name, token, resources, visible, logging, environment, logger);
    if (u) u->may_return_early = early_return;
    if (u && (u->integrator = calloc(1, sizeof(Integrator))) && (u->integrator->lu = create_factors(MOTION_PATTERN))) return u;
    fmi3FreeInstance(u);
    return NULL;
}

FMI_EXPORT int fmi3DoStep(
    Unit *u, double time, double length, bool no_going_back, bool *event, bool *terminate, bool *early, double *reached) {
    bool fine = u->integrator && u->state.started ? advance(u, time + length) : fail(u, "no co-simulation has started");
    *event = false;
    *early = u->state.terminated && u->may_return_early;
    *terminate = u->state.terminated;
    *reached = u->state.point[0];
    return status(u, fine);
}

FMI_EXPORT int fmi3SetTime(Unit *u, double time) {
    if (time != u->state.point[0]) drop_anchor(u);
    u->state.point[0] = time;
    invalidate(u);
    return OK;
}

FMI_EXPORT int fmi3EnterInitializationMode(Unit *u, bool has_tolerance, double tolerance, double start, bool has_stop, double stop) {
    if (has_tolerance && tolerance > 0) u->state.tolerance = larger(tolerance, 1e-12);
    u->state.start_time = u->state.counted_since = start;
    return fmi3SetTime(u, start);
}

FMI_EXPORT int fmi3ExitInitializationMode(Unit *u) {
    u->state.started = update(u);
    drop_anchor(u);
    return status(u, u->state.started && check_requirements(u));
}

FMI_EXPORT int fmi3EnterEventMode(Unit *u) { return OK; }
FMI_EXPORT int fmi3EnterContinuousTimeMode(Unit *u) { return OK; }
FMI_EXPORT int fmi3EvaluateDiscreteStates(Unit *u) { return OK; }
FMI_EXPORT int fmi3EnterStepMode(Unit *u) { return OK; }
FMI_EXPORT int fmi3Terminate(Unit *u) { return OK; }

FMI_EXPORT int fmi3UpdateDiscreteStates(
    Unit *u, bool *again, bool *terminate, bool *new_nominals, bool *new_states, bool *has_next_time, double *next_time) {
    bool settled = settle(u);
    *again = *new_nominals = false;
    *new_states = DRIFTS || ASSIGNMENTS;
    *terminate = u->state.terminated;
    *has_next_time = isfinite(u->state.next_corner);
    *next_time = *has_next_time ? u->state.next_corner : 0;
    return status(u, settled);
}

/* An input that jumps can take a relation over its threshold with no crossing for the importer to find. */
FMI_EXPORT int fmi3CompletedIntegratorStep(Unit *u, bool no_going_back, bool *event, bool *terminate) {
    *terminate = false;
    if (!update(u)) return status(u, false);
    *event = event_is_due(u);
    return status(u, *event || check_requirements(u));
}

static bool set(Unit *u, uint32_t reference, double value) {
    if (reference >= VARIABLES) return fail(u, "there is no variable with the reference %u", (unsigned)reference);
    const Variable *v = VARIABLE + reference;
    Index position = u->state.started ? v->target : v->setting;
    if (position < 0) return fail(u, v->setting < 0 ? "%s is computed by the model" : "%s is fixed after the start", v->name);
    if (!check_range(u, v, value)) return false;
    if (u->state.point[position] != value) invalidate(u);
    u->state.point[position] = value;
    return true;
}

static bool get(Unit *u, uint32_t reference, double *value) {
    if (reference >= VARIABLES) return fail(u, "there is no variable with the reference %u", (unsigned)reference);
    if (!u->state.started && VARIABLE[reference].setting >= 0) {
        *value = u->state.point[VARIABLE[reference].setting];
        return true;
    }
    if (!u->variables_known) u->variables_known = read_all(u, model_variables, u->variables, VARIABLES);
    *value = u->variables[reference];
    return u->variables_known;
}

FMI_EXPORT int fmi3SetFloat64(Unit *u, const uint32_t references[], size_t count, const double values[], size_t size) {
    bool fine = counted(u, size, count);
    for (size_t i = 0; fine && i < count; i++) fine = set(u, references[i], values[i]);
    return status(u, fine);
}

FMI_EXPORT int fmi3GetFloat64(Unit *u, const uint32_t references[], size_t count, double values[], size_t size) {
    bool fine = counted(u, size, count);
    for (size_t i = 0; fine && i < count; i++) fine = get(u, references[i], values + i);
    return status(u, fine);
}

FMI_EXPORT int fmi3SetContinuousStates(Unit *u, const double states[], size_t count) {
    if (!counted(u, count, STATES)) return status(u, false);
    memcpy(u->state.point + FIRST_STATE, states, count * sizeof(double));
    u->state.anchored = u->state.started;
    invalidate(u);
    return OK;
}

static int copy_out(Unit *u, double *to, const double *from, size_t count) {
    bool fine = counted(u, count, STATES) && (u->state.started || update(u));
    if (fine) memcpy(to, from, count * sizeof(double));
    return status(u, fine);
}

FMI_EXPORT int fmi3GetContinuousStates(Unit *u, double states[], size_t count) {
    return copy_out(u, states, u->state.point + FIRST_STATE, count);
}

FMI_EXPORT int fmi3GetNominalsOfContinuousStates(Unit *u, double nominals[], size_t count) {
    return copy_out(u, nominals, u->state.nominal, count);
}

/* A failure here may be that of a trial step, so the importer is asked to try a shorter one. */
FMI_EXPORT int fmi3GetContinuousStateDerivatives(Unit *u, double rates[], size_t count) {
    return counted(u, count, STATES) ? report(u, read_rates(u, rates), DISCARD) : status(u, false);
}

FMI_EXPORT int fmi3GetEventIndicators(Unit *u, double values[], size_t count) {
    if (!counted(u, count, INDICATORS)) return status(u, false);
    return report(u, read_all(u, model_indicators, values, count), DISCARD);
}

FMI_EXPORT int fmi3GetNumberOfContinuousStates(Unit *u, size_t *count) { *count = STATES; return OK; }
FMI_EXPORT int fmi3GetNumberOfEventIndicators(Unit *u, size_t *count) { *count = INDICATORS; return OK; }

static int copy_state(Unit *u, const void *from, State **to) {
    if (!*to && !(*to = malloc(sizeof(State)))) return status(u, fail(u, "there is no memory for a state"));
    memcpy(*to, from, sizeof(State));
    return OK;
}

FMI_EXPORT int fmi3GetFMUState(Unit *u, State **saved) { return copy_state(u, &u->state, saved); }
FMI_EXPORT int fmi3SetFMUState(Unit *u, State *saved) { u->state = *saved; u->variables_known = false; return OK; }
FMI_EXPORT int fmi3FreeFMUState(Unit *u, State **saved) { if (saved) { free(*saved); *saved = NULL; } return OK; }
FMI_EXPORT int fmi3SerializedFMUStateSize(Unit *u, State *saved, size_t *size) { *size = sizeof(State); return OK; }

FMI_EXPORT int fmi3SerializeFMUState(Unit *u, State *saved, uint8_t bytes[], size_t size) {
    return status(u, counted(u, size, sizeof(State)) && memcpy(bytes, saved, size));
}

FMI_EXPORT int fmi3DeserializeFMUState(Unit *u, const uint8_t bytes[], size_t size, State **saved) {
    *saved = NULL;
    return counted(u, size, sizeof(State)) ? copy_state(u, bytes, saved) : status(u, false);
}

/* A unit must export every function of the standard. These read no argument beyond those that they declare. */
#define ABSENT(name) FMI_EXPORT int fmi3##name(Unit *u) { return status(u, fail(u, "this unit has no fmi3" #name)); }
#define NO_VARIABLES(name) FMI_EXPORT int fmi3##name(Unit *u, const uint32_t references[], size_t count) { \
    return status(u, !count || fail(u, "all variables are of the type Float64")); }
#define UNUSED_TYPE(type) NO_VARIABLES(Get##type) NO_VARIABLES(Set##type)

FMI_EXPORT void *fmi3InstantiateScheduledExecution(void) { return NULL; }
UNUSED_TYPE(Float32) UNUSED_TYPE(Boolean) UNUSED_TYPE(String) UNUSED_TYPE(Binary) UNUSED_TYPE(Clock)
UNUSED_TYPE(Int8) UNUSED_TYPE(Int16) UNUSED_TYPE(Int32) UNUSED_TYPE(Int64)
UNUSED_TYPE(UInt8) UNUSED_TYPE(UInt16) UNUSED_TYPE(UInt32) UNUSED_TYPE(UInt64)
ABSENT(GetNumberOfVariableDependencies) ABSENT(GetVariableDependencies)
ABSENT(GetDirectionalDerivative) ABSENT(GetAdjointDerivative) ABSENT(GetOutputDerivatives)
ABSENT(EnterConfigurationMode) ABSENT(ExitConfigurationMode) ABSENT(ActivateModelPartition)
ABSENT(GetIntervalDecimal) ABSENT(GetIntervalFraction) ABSENT(GetShiftDecimal) ABSENT(GetShiftFraction)
ABSENT(SetIntervalDecimal) ABSENT(SetIntervalFraction) ABSENT(SetShiftDecimal) ABSENT(SetShiftFraction)
