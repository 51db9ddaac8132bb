/* Loads libraries of imported functions, and calls them. One thread at a time may be in here. */
#ifndef TILLER_IMPORTED_LIBRARY_H
#define TILLER_IMPORTED_LIBRARY_H

#include <stdbool.h>

#include "interface.h"

/* A function as its library registered it. It lives as long as the process. */
typedef struct Imported {
  struct Imported *next;
  Exports *exports;
  Function *function;
  void *context;
  int type;
  int arity;
  char name[];
} Imported;

enum { MESSAGE_SIZE = 512 };

/* Writes a library's first function, or NULL if it has none. Returns false with a message if the
 * library cannot be used. */
bool imported_load(const char *path, Imported **first, char message[MESSAGE_SIZE]);

/* Calls a function with the caller's part of the arguments filled in. Returns false with the
 * function's message if it reports an error. */
bool imported_call(const Imported *imported, Arguments *arguments, double *value,
                   char message[MESSAGE_SIZE]);

#endif
