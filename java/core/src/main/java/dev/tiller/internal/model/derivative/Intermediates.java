package dev.tiller.internal.model.derivative;

/**
 * Where the value of each cut node lies. Most have a row of their own. One that is only a multiple
 * of a form plus a constant is read from that form's column, and so needs no chain rule.
 */
final class Intermediates {
  final int[] columns;

  // For those that are read from a form: the multiple and the constant.
  final double[] factors;
  final double[] shifts;

  Intermediates(int count, Forms forms) {
    columns = new int[count];
    factors = new double[forms.count() == 0 ? 0 : count];
    shifts = new double[factors.length];
  }
}
