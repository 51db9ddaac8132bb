/* Registers the native methods with the classes in the package that is loading the library. */
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "arena.h"
#include "methods.h"

enum { NAME_SIZE = 1024 };

static const char LOADER[] = ".Library";

/* Calls a method that takes nothing and returns an object. Returns NULL if it throws. */
static jobject call(JNIEnv *env, jobject object, const char *name, const char *signature) {
  jclass class = (*env)->GetObjectClass(env, object);
  jmethodID method = (*env)->GetMethodID(env, class, name, signature);
  (*env)->DeleteLocalRef(env, class);
  jobject result = method ? (*env)->CallObjectMethod(env, object, method) : NULL;
  return (*env)->ExceptionCheck(env) ? NULL : result;
}

static jobjectArray stack_trace(JNIEnv *env) {
  jclass class = (*env)->FindClass(env, "java/lang/Throwable");
  jmethodID constructor = class ? (*env)->GetMethodID(env, class, "<init>", "()V") : NULL;
  jobject trace = constructor ? (*env)->NewObject(env, class, constructor) : NULL;
  return trace ? call(env, trace, "getStackTrace", "()[Ljava/lang/StackTraceElement;") : NULL;
}

/* Writes the package of the nearest caller that is a Library, with slashes for its dots. */
static bool find_package(JNIEnv *env, char package[NAME_SIZE]) {
  jobjectArray frames = stack_trace(env);
  jsize depth = frames ? (*env)->GetArrayLength(env, frames) : 0;
  for (jsize f = 0; f < depth; f++) {
    jobject frame = (*env)->GetObjectArrayElement(env, frames, f);
    jstring class = call(env, frame, "getClassName", "()Ljava/lang/String;");
    const char *name = class ? (*env)->GetStringUTFChars(env, class, NULL) : NULL;
    if (!name) return false;
    snprintf(package, NAME_SIZE, "%s", name);
    (*env)->ReleaseStringUTFChars(env, class, name);
    (*env)->DeleteLocalRef(env, class);
    (*env)->DeleteLocalRef(env, frame);
    char *end = strrchr(package, '.');
    if (end && strcmp(end, LOADER) == 0) {
      *end = '\0';
      for (char *dot; (dot = strchr(package, '.'));) *dot = '/';
      return true;
    }
  }
  return false;
}

/* A build that drops unused classes may have dropped this one, and then nothing calls it. */
static bool register_class(JNIEnv *env, const char *package, const NativeClass *native) {
  char name[2 * NAME_SIZE];
  snprintf(name, sizeof name, "%s/%s", package, native->class_name);
  jclass class = (*env)->FindClass(env, name);
  if (class) return (*env)->RegisterNatives(env, class, native->methods, native->count) == JNI_OK;
  (*env)->ExceptionClear(env);
  return native != &kernel_class;
}

JNIEXPORT jint JNICALL JNI_OnLoad(JavaVM *machine, void *reserved) {
  JNIEnv *env;
  char package[NAME_SIZE];
  bool registered = (*machine)->GetEnv(machine, (void **)&env, JNI_VERSION_1_8) == JNI_OK &&
                    find_package(env, package) && register_class(env, package, &kernel_class) &&
                    register_class(env, package, &function_class);
  return registered ? JNI_VERSION_1_8 : JNI_ERR;
}

JNIEXPORT void JNICALL JNI_OnUnload(JavaVM *machine, void *reserved) { arena_free_spares(); }
