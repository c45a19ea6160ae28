#pragma once

#include <node_api.h>

#include <cstddef>
#include <cstdint>
#include <memory>

namespace shotyard {

// A view of a typed array, valid during the call.
template <typename T>
struct Span {
  T* data;
  size_t size;

  T& operator[](size_t i) const { return data[i]; }
};

// The arguments of a call from JavaScript. Asking for the wrong type throws.
class Call {
 public:
  Call(napi_env env, napi_callback_info info);

  int Integer(size_t index) const;
  Span<int32_t> Integers(size_t index) const;
  Span<double> Doubles(size_t index) const;

  // An object that `Own` gave to JavaScript.
  template <typename T>
  T& Owned(size_t index) const {
    void* object = nullptr;
    Check(napi_get_value_external(env_, arguments_[index], &object));
    return *static_cast<T*>(object);
  }

  // A handle that deletes the object when it is collected.
  template <typename T>
  napi_value Own(std::unique_ptr<T> object) const {
    const auto finalize = [](auto, void* data, void*) { delete static_cast<T*>(data); };
    napi_value handle;
    Check(napi_create_external(env_, object.get(), finalize, nullptr, &handle));
    object.release();
    return handle;
  }

  napi_value Number(double value) const;

 private:
  static constexpr size_t kMaxArguments = 10;
  static void Check(napi_status status);
  void* TypedArray(size_t index, napi_typedarray_type expected, size_t* size) const;

  napi_env env_;
  napi_value arguments_[kMaxArguments];
};

// A static `Export` adds a function to the addon. The function returns nullptr for `undefined`.
// Its exceptions become JavaScript errors; std::bad_alloc gets the code ENOMEM.
struct Export {
  using Function = napi_value (*)(const Call&);
  Export(const char* name, Function function);

  const char* name;
  Function function;
  Export* next;
};

}  // namespace shotyard
