#include "binding.h"

#include <new>
#include <stdexcept>

namespace shotyard {
namespace {

Export* first_export = nullptr;

napi_value Dispatch(napi_env env, napi_callback_info info) {
  void* entry = nullptr;
  napi_get_cb_info(env, info, nullptr, nullptr, nullptr, &entry);
  try {
    return static_cast<Export*>(entry)->function(Call(env, info));
  } catch (const std::bad_alloc&) {
    napi_throw_error(env, "ENOMEM", "Out of memory.");
  } catch (const std::exception& error) {
    napi_throw_error(env, nullptr, error.what());
  }
  return nullptr;
}

}  // namespace

Export::Export(const char* name, Function function)
    : name(name), function(function), next(first_export) {
  first_export = this;
}

Call::Call(napi_env env, napi_callback_info info) : env_(env) {
  size_t count = kMaxArguments;
  Check(napi_get_cb_info(env, info, &count, arguments_, nullptr, nullptr));
}

void Call::Check(napi_status status) {
  if (status != napi_ok) {
    throw std::invalid_argument("A native function got an argument of the wrong type.");
  }
}

int Call::Integer(size_t index) const {
  int32_t value = 0;
  Check(napi_get_value_int32(env_, arguments_[index], &value));
  return value;
}

void* Call::TypedArray(size_t index, napi_typedarray_type expected, size_t* size) const {
  napi_typedarray_type type;
  void* data = nullptr;
  Check(napi_get_typedarray_info(env_, arguments_[index], &type, size, &data, nullptr, nullptr));
  Check(type == expected ? napi_ok : napi_invalid_arg);
  return data;
}

Span<int32_t> Call::Integers(size_t index) const {
  size_t size = 0;
  void* data = TypedArray(index, napi_int32_array, &size);
  return {static_cast<int32_t*>(data), size};
}

Span<double> Call::Doubles(size_t index) const {
  size_t size = 0;
  void* data = TypedArray(index, napi_float64_array, &size);
  return {static_cast<double*>(data), size};
}

napi_value Call::Number(double value) const {
  napi_value number;
  Check(napi_create_double(env_, value, &number));
  return number;
}

}  // namespace shotyard

NAPI_MODULE_INIT() {
  for (shotyard::Export* entry = shotyard::first_export; entry; entry = entry->next) {
    napi_value function;
    napi_create_function(env, entry->name, NAPI_AUTO_LENGTH, shotyard::Dispatch, entry, &function);
    napi_set_named_property(env, exports, entry->name, function);
  }
  return exports;
}
