/* The binary layout of AMPL's interface for imported functions (funcadd.h). A library exports
 * funcadd_ASL, which is handed an Exports and registers its functions through it. */
#ifndef TILLER_IMPORTED_INTERFACE_H
#define TILLER_IMPORTED_INTERFACE_H

#include <stdarg.h>
#include <stdio.h>

typedef struct Exports Exports;
typedef struct Scratch Scratch;

/* One call. */
typedef struct {
  int count;
  int real_count;
  int *places; /* argument k is reals[places[k]], or strings[-places[k] - 1] if that is negative */
  double *reals;
  const char **strings;
  double *gradient; /* NULL if not wanted */
  double *hessian;  /* NULL if not wanted; entry (i, j) with i <= j is at i + j (j + 1) / 2 */
  char *constant;   /* nonzero for a real argument whose derivatives are not wanted */
  void *context;
  Exports *exports;
  void *reserved[2];
  char *error;
  Scratch *scratch;
  void *reserved_too;
  int inputs, outputs, string_inputs, string_outputs;
} Arguments;

typedef double Function(Arguments *);
typedef void Handler(void *);
typedef int Comparison(const void *, const void *, void *);

/* What a library may call. The order of the members is the interface. */
struct Exports {
  FILE *error_stream;
  void (*add_function)(const char *, Function *, int, int, void *, Exports *);
  long date;
  int (*print_to)(FILE *, const char *, ...);
  int (*print)(const char *, ...);
  int (*format)(char *, const char *, ...);
  int (*print_list_to)(FILE *, const char *, va_list);
  int (*format_list)(char *, const char *, va_list);
  double (*parse_real)(const char *, char **);
  void *(*crypto)(char *, size_t);
  void *solver;
  void (*at_exit)(Exports *, Handler *, void *);
  void (*at_reset)(Exports *, Handler *, void *);
  void *(*allocate)(Scratch *, size_t);
  void (*add_table_handler)(void *, void *, char *, int, void *);
  void *library; /* the caller's own */
  void (*sort)(void *, size_t, size_t, Comparison *, void *);
  FILE *input_stream;
  FILE *output_stream;
  void (*clear_error)(FILE *);
  int (*close)(FILE *);
  FILE *(*open_descriptor)(int, const char *);
  int (*at_end)(FILE *);
  int (*has_error)(FILE *);
  int (*flush)(FILE *);
  int (*get_char)(FILE *);
  char *(*get_line)(char *, int, FILE *);
  int (*descriptor)(FILE *);
  FILE *(*open)(const char *, const char *);
  int (*put_char)(int, FILE *);
  int (*put_string)(const char *, FILE *);
  size_t (*read)(void *, size_t, size_t, FILE *);
  FILE *(*reopen)(const char *, const char *, FILE *);
  int (*scan_from)(FILE *, const char *, ...);
  int (*seek)(FILE *, long, int);
  long (*tell)(FILE *);
  size_t (*write)(const void *, size_t, size_t, FILE *);
  int (*close_pipe)(FILE *);
  void (*print_error)(const char *);
  FILE *(*open_pipe)(const char *, const char *);
  int (*put_line)(const char *);
  void (*rewind)(FILE *);
  int (*scan)(const char *, ...);
  void (*set_buffer)(FILE *, char *);
  int (*set_buffering)(FILE *, char *, int, size_t);
  int (*scan_string)(const char *, const char *, ...);
  char *(*temporary_name_in)(const char *, const char *);
  FILE *(*temporary_file)(void);
  char *(*temporary_name)(char *);
  int (*unget_char)(int, FILE *);
  void *auxiliary;
  char *(*environment)(const char *);
  void (*on_break)(int, void *);
  void *break_context;
  int (*format_bounded)(char *, size_t, const char *, ...);
  int (*format_list_bounded)(char *, size_t, const char *, va_list);
  void (*add_random)(const char *, Function *, Function *, int, int, void *, Exports *);
  void (*add_seeding)(Exports *, void (*)(void *, unsigned long), void *);
};

#endif
