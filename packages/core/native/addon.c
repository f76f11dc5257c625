// The Node-API side: it checks every array, offset and length, and calls the kernels that suit the processor.
// The functions are documented in src/backends/native/addon.ts.
#define _DEFAULT_SOURCE
#define NAPI_VERSION 8
#include <node_api.h>
#include <stdlib.h>
#include <sys/mman.h>

#include "kernels.h"

// Each thread has its own.
typedef struct {
  Block block;
  const Kernels *kernels;
} State;

enum { MOST_ARGUMENTS = 10 };

typedef struct {
  napi_env env;
  napi_value values[MOST_ARGUMENTS];
  State *state;
  // The first thing that was wrong with the arguments.
  const char *fault;
} Call;

typedef struct {
  void *data;
  int64_t length;
  int entryBytes;
} Array;

static void require(Call *call, bool holds, const char *fault) {
  if (!holds && !call->fault) call->fault = fault;
}

static double numberAt(Call *call, int at) {
  double number = 0;
  require(call, napi_get_value_double(call->env, call->values[at], &number) == napi_ok, "expected a number");
  return number;
}

static int64_t wholeNumber(Call *call, double number, int64_t least, int64_t most) {
  bool fits = number >= (double)least && number <= (double)most && number == (double)(int64_t)number;
  require(call, fits, "a size, an offset or a stride is out of range");
  return fits ? (int64_t)number : least;
}

static int64_t wholeAt(Call *call, int at, int64_t least, int64_t most) {
  return wholeNumber(call, numberAt(call, at), least, most);
}

enum {
  FLOATS = 1 << napi_float64_array,
  DIMENSIONS = 1 << napi_int32_array,
  LANES = 1 << napi_uint16_array | 1 << napi_uint32_array,
  CHOICES = LANES | 1 << napi_uint8_array,
};

static Array arrayAt(Call *call, int at, int types) {
  napi_typedarray_type type = napi_int8_array;
  size_t length = 0;
  void *data = NULL;
  napi_status status = napi_get_typedarray_info(call->env, call->values[at], &type, &length, &data, NULL, NULL);
  require(call, status == napi_ok && (types >> type & 1), "expected another kind of typed array");
  int entryBytes = type == napi_float64_array ? 8 : type == napi_uint16_array ? 2 : type == napi_uint8_array ? 1 : 4;
  return (Array){data, call->fault ? 0 : (int64_t)length, entryBytes};
}

static const char *const PAST_THE_END = "it would reach past the end of an array";
static const int64_t LARGEST = (int64_t)1 << 40;

static double callMultiply(Call *call) {
  int type = (int)wholeAt(call, 0, 0, TYPES - 1);
  Array words = arrayAt(call, 1, FLOATS);
  int count = (int)wholeAt(call, 2, 0, words.length / 4 < MOST_LOOPS ? words.length / 4 : MOST_LOOPS);
  const double *word = words.data;
  Loop loops[MOST_LOOPS];
  double last[SIDES] = {0};
  for (int at = 0; at < count; at++) {
    loops[at].size = wholeNumber(call, *word++, 1, LARGEST);
    for (int side = 0; side < SIDES; side++) {
      loops[at].stride[side] = wholeNumber(call, *word++, 0, LARGEST);
      last[side] += (double)(loops[at].size - 1) * (double)loops[at].stride[side];
    }
  }
  State *state = call->state;
  for (int side = 0; side < SIDES; side++) {
    Array array = arrayAt(call, 3 + side, FLOATS | LANES);
    require(call, array.entryBytes == state->kernels->arithmetics[type].entryBytes, "an array has the wrong type");
    require(call, last[side] < (double)array.length, PAST_THE_END);
    state->block.tensors[side].data = array.data;
    state->block.tensors[side].length = array.length;
  }
  bool add = wholeAt(call, 6, 0, 1);
  if (!call->fault) multiply(state->kernels, type, &state->block, loops, count, add);
  return 0;
}

// Where a call leaves the up to three numbers that it has found.
static double *foundAt(Call *call, int at) {
  Array found = arrayAt(call, at, FLOATS);
  require(call, found.length >= 3, PAST_THE_END);
  return found.data;
}

static double callMeasure(Call *call) {
  Array values = arrayAt(call, 0, FLOATS);
  double skip = numberAt(call, 1), *found = foundAt(call, 2);
  if (!call->fault) call->state->kernels->measure(values.data, values.length, skip, found);
  return 0;
}

static double callRange(Call *call) {
  Array values = arrayAt(call, 0, FLOATS);
  double *found = foundAt(call, 1);
  if (!call->fault) call->state->kernels->range(values.data, values.length, found);
  return 0;
}

static double callLower(Call *call) {
  Array lanes = arrayAt(call, 0, LANES);
  double *found = foundAt(call, 1);
  if (!call->fault) call->state->kernels->lower(lanes.data, lanes.entryBytes, lanes.length, found);
  return 0;
}

static double callConvert(Call *call) {
  Array values = arrayAt(call, 0, FLOATS), lanes = arrayAt(call, 1, LANES);
  double floor = numberAt(call, 2);
  bool widens = wholeAt(call, 3, 0, 1);
  require(call, values.length == lanes.length, PAST_THE_END);
  if (call->fault) return 0;
  if (widens) call->state->kernels->widen(lanes.data, values.data, lanes.entryBytes, lanes.length, floor);
  else call->state->kernels->narrow(values.data, lanes.data, lanes.entryBytes, lanes.length, floor);
  return 0;
}

static double callTranspose(Call *call) {
  Array source = arrayAt(call, 0, FLOATS), target = arrayAt(call, 5, FLOATS);
  int64_t offset = wholeAt(call, 1, 0, LARGEST), rows = wholeAt(call, 2, 1, LARGEST);
  int64_t columns = wholeAt(call, 3, 1, LARGEST), rowStride = wholeAt(call, 4, -LARGEST, LARGEST);
  double lastRow = (double)offset + (double)(rows - 1) * (double)rowStride;
  require(call, offset + columns <= source.length && (double)rows * (double)columns <= (double)target.length, PAST_THE_END);
  require(call, lastRow >= 0 && lastRow + (double)columns <= (double)source.length, PAST_THE_END);
  if (!call->fault) call->state->kernels->transpose((double *)source.data + offset, rows, columns, rowStride, target.data);
  return 0;
}

static double callSweep(Call *call) {
  int64_t sites = wholeAt(call, 0, 1, LARGEST), values = 0, pairs = 0, states = 0;
  Array dims = arrayAt(call, 1, DIMENSIONS), unary = arrayAt(call, 2, FLOATS), pairwise = arrayAt(call, 3, FLOATS);
  Array vector = arrayAt(call, 4, FLOATS), spare = arrayAt(call, 5, FLOATS), choices = arrayAt(call, 6, CHOICES);
  double closeness = numberAt(call, 7);
  require(call, dims.length == 1 || dims.length == sites + 1, PAST_THE_END);
  require(call, spare.length >= vector.length + WIDEST_VECTOR / 8, PAST_THE_END);
  const int32_t *dim = dims.data;
  int step = dims.length > 1;
  for (int64_t site = 0; site < sites && !call->fault; site++) {
    int64_t most = vector.length < (1 << 30) ? vector.length : (1 << 30);
    int64_t rows = wholeNumber(call, dim[site * step], 1, most), columns = wholeNumber(call, dim[(site + 1) * step], 1, most);
    values += columns;
    states += rows;
    pairs += rows * columns;
    require(call, values <= unary.length && pairs <= pairwise.length && states <= choices.length, PAST_THE_END);
  }
  if (call->fault) return 0;
  return call->state->kernels->sweep((Stretch){
      sites, dim, step, choices.entryBytes, (double *)unary.data + values, (double *)pairwise.data + pairs, vector.data,
      spare.data, closeness, (unsigned char *)choices.data + states * choices.entryBytes});
}

// Advises the system on the large pages that lie wholly within an array. A refusal does no harm.
static void advise(Array memory, int advice) {
  const uintptr_t page = 1 << 21, start = (uintptr_t)memory.data;
  uintptr_t first = (start + page - 1) / page * page, end = (start + 8 * (uintptr_t)memory.length) / page * page;
  if (end > first) madvise((void *)first, end - first, advice);
}

static double callPrepareMemory(Call *call) {
  Array memory = arrayAt(call, 0, FLOATS);
#ifdef MADV_HUGEPAGE
  advise(memory, MADV_HUGEPAGE);
#endif
  return (double)(-(uintptr_t)memory.data % WIDEST_VECTOR / 8);
}

static double callDiscardMemory(Call *call) {
  advise(arrayAt(call, 0, FLOATS), MADV_DONTNEED);
  return 0;
}

static const Kernels *kernelsUpTo(double vectorBytes) {
#ifdef __x86_64__
  bool hasAvx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  bool hasAvx512 = __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
  if (vectorBytes >= 64 && hasAvx2 && hasAvx512) return &kernels64;
  if (vectorBytes >= 32 && hasAvx2) return &kernels32;
#endif
  (void)vectorBytes;
  return &kernels16;
}

static double callLimitVectors(Call *call) {
  call->state->kernels = kernelsUpTo(numberAt(call, 0));
  return call->state->kernels->vectorBytes;
}

typedef struct {
  const char *name;
  double (*run)(Call *call);
} Function;

static const Function functions[] = {
    {"multiply", callMultiply}, {"measure", callMeasure},     {"range", callRange}, {"lower", callLower},
    {"convert", callConvert},   {"transpose", callTranspose}, {"sweep", callSweep}, {"prepareMemory", callPrepareMemory},
    {"discardMemory", callDiscardMemory}, {"limitVectors", callLimitVectors},
};

static napi_value dispatch(napi_env env, napi_callback_info info) {
  Call call = {.env = env};
  size_t count = MOST_ARGUMENTS;
  void *function, *state;
  if (napi_get_cb_info(env, info, &count, call.values, NULL, &function) != napi_ok) return NULL;
  if (napi_get_instance_data(env, &state) != napi_ok) return NULL;
  call.state = state;
  double answer = ((const Function *)function)->run(&call);
  napi_value value = NULL;
  if (call.fault) napi_throw_range_error(env, NULL, call.fault);
  else napi_create_double(env, answer, &value);
  return value;
}

static void freeState(napi_env env, void *state, void *hint) {
  (void)env;
  (void)hint;
  free(state);
}

NAPI_MODULE_INIT() {
  void *state;
  if (posix_memalign(&state, WIDEST_VECTOR, sizeof(State)) != 0) {
    napi_throw_error(env, NULL, "no memory for the kernels");
    return NULL;
  }
  ((State *)state)->kernels = kernelsUpTo(WIDEST_VECTOR);
  napi_set_instance_data(env, state, freeState, NULL);
  for (size_t at = 0; at < sizeof functions / sizeof *functions; at++) {
    napi_value value;
    napi_create_function(env, functions[at].name, NAPI_AUTO_LENGTH, dispatch, (void *)&functions[at], &value);
    napi_set_named_property(env, exports, functions[at].name, value);
  }
  return exports;
}
