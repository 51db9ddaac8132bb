package dev.tiller.internal.model.expression;

import dev.tiller.internal.support.store.IntList;
import dev.tiller.internal.support.text.Lists;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Notes on what a program may state by mistake, and a solve would take at its word. One pass over
 * the graph finds them, and is repeated only when the model has been added to.
 */
public final class Slips {
  private final List<String> notes = new ArrayList<>();
  private int[] unused = {};
  private long structureVersion = -1;

  /** Returns the notes for a model, always the same one or a twin. A file's model has none. */
  public synchronized List<String> of(ModelData data) {
    if (data.isFromProgram() && structureVersion != data.structureVersion()) {
      examine(data);
      structureVersion = data.structureVersion();
    }
    List<String> all = new ArrayList<>(notes);
    Entries variables = data.variables();
    if (unused.length > 0) {
      int[] free =
          Arrays.stream(unused).filter(j -> variables.lower(j) < variables.upper(j)).toArray();
      if (free.length > 0) {
        all.add(
            "variables used neither in the objective nor in a constraint, whose values mean"
                + " nothing: "
                + Lists.brief(free.length, k -> variables.name(free[k])));
      }
    }
    return all;
  }

  private void examine(ModelData data) {
    notes.clear();
    if (!data.hasObjective()) {
      notes.add("the model has no objective, so any feasible point counts as optimal");
    }
    Graph graph = data.graph();
    boolean[] reached = graph.reach(data.roots());
    Entries variables = data.variables();
    var idle = new IntList(0);
    for (int j = 0; j < variables.size(); j++) {
      if (!reached[variables.node(j)]) {
        idle.add(j);
      }
    }
    unused = idle.toArray();
    noteDuplicates("variables", variables.familyNames());
    noteDuplicates("constraints", data.constraints().familyNames());
    noteDuplicates("parameters", data.parameterNames());
    if (graph.uses(Operator.FLOOR) || graph.uses(Operator.CEIL)) {
      noteRounding(data, reached);
    }
  }

  private void noteDuplicates(String kind, List<String> names) {
    Set<String> seen = new HashSet<>(2 * names.size());
    Set<String> repeated = new LinkedHashSet<>();
    for (String name : names) {
      if (!seen.add(name)) {
        repeated.add(name);
      }
    }
    if (!repeated.isEmpty()) {
      List<String> list = List.copyOf(repeated);
      notes.add("names that several " + kind + " share: " + Lists.brief(list.size(), list::get));
    }
  }

  private void noteRounding(ModelData data, boolean[] reached) {
    Graph graph = data.graph();
    boolean[] varies = new boolean[reached.length];
    for (int node = 0; node < reached.length; node++) {
      Operator operator = graph.operator(node);
      varies[node] = operator == Operator.VARIABLE;
      for (int k = 0; k < graph.operandCount(node); k++) {
        varies[node] |= varies[graph.operand(node, k)];
      }
      if (reached[node]
          && varies[node]
          && (operator == Operator.FLOOR || operator == Operator.CEIL)) {
        notes.add(
            Printer.print(data, node)
                + " has a slope of zero, so the solver does not search among its values; Tiller"
                + " has no integer variables");
        return;
      }
    }
  }
}
