/* A small library of imported functions, for ImportedFunctionTest. */
#include <math.h>
#include <string.h>

#include "interface.h"

/* x^2 y + exp(y), times the number that it was registered with. */
static double blend(Arguments *a) {
  double x = a->reals[0], y = a->reals[1], k = *(const double *)a->context;
  if (a->gradient) {
    a->gradient[0] = k * 2 * x * y;
    a->gradient[1] = k * (x * x + exp(y));
  }
  if (a->hessian) {
    a->hessian[0] = k * 2 * y;
    a->hessian[1] = k * 2 * x;
    a->hessian[2] = k * exp(y);
  }
  return k * (x * x * y + exp(y));
}

/* Of (string, x, string): (x - the first string's length)^2 + the number in the
 * second. */
static double worded(Arguments *a) {
  const char *first = a->strings[-a->places[0] - 1], *second = a->strings[-a->places[2] - 1];
  double gap = a->reals[a->places[1]] - (double)strlen(first);
  if (a->gradient) a->gradient[0] = 2 * gap;
  if (a->hessian) a->hessian[0] = 2;
  return gap * gap + a->exports->parse_real(second, NULL);
}

/* x - log(x), with a message where it is undefined, and with no second
 * derivative. */
static double partial(Arguments *a) {
  double x = a->reals[0];
  if (x <= 0) {
    a->error = a->exports->allocate(a->scratch, 64);
    a->exports->format_bounded(a->error, 64, "%g is too cold", x);
    return 0;
  }
  if (a->gradient) a->gradient[0] = 1 - 1 / x;
  if (a->hessian) a->error = "\"no second derivative";
  return x - log(x);
}

/* x^n, which has no derivative by its whole exponent n. */
static double whole_power(Arguments *a) {
  double n = a->reals[0], x = a->reals[1];
  if (a->gradient && !a->constant[0]) a->error = "'n must be constant";
  if (a->gradient) a->gradient[1] = n * pow(x, n - 1);
  if (a->hessian) a->hessian[2] = n * (n - 1) * pow(x, n - 2);
  return pow(x, n);
}

static void forget(void *context) { (void)context; }

void funcadd_ASL(Exports *exports) {
  static double three = 3;
  exports->add_function("blend", blend, 0, 2, &three, exports);
  exports->add_function("worded", worded, 1, -4, NULL, exports);
  exports->add_function("partial", partial, 0, 1, NULL, exports);
  exports->add_function("whole_power", whole_power, 0, 2, NULL, exports);
  exports->add_random("dice", partial, NULL, 0, 1, NULL, exports);
  exports->at_reset(exports, forget, NULL);
}
