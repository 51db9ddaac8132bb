package dev.tiller.internal.format.nl;

import dev.tiller.internal.model.access.ModelAccess;
import dev.tiller.internal.model.expression.Graph;
import dev.tiller.internal.model.expression.ModelData;
import dev.tiller.model.Model;
import java.util.stream.IntStream;

/**
 * A model arranged as the format demands. Nonlinear constraints come first. Variables come in four
 * blocks: nonlinear in both constraints and objective, in constraints only, in the objective only,
 * and linear. Within a block the model's order is kept.
 */
public final class NlLayout {
  final ModelData source;
  final Graph graph;
  final DefinedVariables defined;
  final Row objective;

  /** The constraints, in the model's order. */
  final Row[] rows;

  /** For each place in the file, the model's constraint. */
  final int[] rowOrder;

  /** For each place in the file, the model's variable. */
  final int[] variableOrder;

  /** For each of the model's variables, its place in the file. */
  final int[] variablePlaces;

  /** For each value of {@link Usage#users}, how many variables are nonlinear in just those. */
  final int[] blockSizes = new int[Usage.BOTH + 1];

  public NlLayout(Model model) {
    source = ModelAccess.data(model);
    ModelData portable = PortableCopy.of(source);
    graph = portable.graph();
    defined = new DefinedVariables(portable);
    var splitter = new RowSplitter(portable, defined);
    int[] nonlinearIn = new int[model.variableCount()];
    objective = mark(splitter.split(portable.objective()), Usage.OBJECTIVE, nonlinearIn);
    rows = new Row[model.constraintCount()];
    for (int i = 0; i < rows.length; i++) {
      rows[i] =
          mark(splitter.split(portable.constraints().node(i)), Usage.CONSTRAINTS, nonlinearIn);
    }
    rowOrder =
        IntStream.concat(
                IntStream.range(0, rows.length).filter(i -> !rows[i].isLinear()),
                IntStream.range(0, rows.length).filter(i -> rows[i].isLinear()))
            .toArray();
    variableOrder = new int[nonlinearIn.length];
    variablePlaces = new int[nonlinearIn.length];
    int place = 0;
    for (int block : new int[] {Usage.BOTH, Usage.CONSTRAINTS, Usage.OBJECTIVE, 0}) {
      for (int j = 0; j < nonlinearIn.length; j++) {
        if (nonlinearIn[j] == block) {
          variablePlaces[j] = place;
          variableOrder[place++] = j;
          blockSizes[block]++;
        }
      }
    }
  }

  private static Row mark(Row row, int user, int[] nonlinearIn) {
    for (int k = 0; k < row.nonlinearVariables; k++) {
      nonlinearIn[row.variables[k]] |= user;
    }
    return row;
  }

  /** Returns values for the model's variables in the file's order. */
  public double[] arrangeVariables(double[] values) {
    return IntStream.of(variableOrder).mapToDouble(j -> values[j]).toArray();
  }

  /** Returns values for the model's constraints in the file's order. */
  public double[] arrangeRows(double[] values) {
    return IntStream.of(rowOrder).mapToDouble(i -> values[i]).toArray();
  }
}
