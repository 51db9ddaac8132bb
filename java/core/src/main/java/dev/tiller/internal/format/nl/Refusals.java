package dev.tiller.internal.format.nl;

import dev.tiller.internal.format.io.BadInputException;
import dev.tiller.internal.model.expression.Entries;
import java.util.ArrayList;
import java.util.List;

/** Collects the features of a model that the solver lacks. Ignoring one would change the model. */
final class Refusals {
  private static final int MOST_NAMES = 5;

  private final List<String> features = new ArrayList<>();
  private final List<String> functions = new ArrayList<>();
  private String functionFault = "";
  private boolean hasSos;

  void checkHeader(NlHeader header, Entries variables, boolean relaxesIntegers) {
    if (header.integers() > 0 && !relaxesIntegers) {
      String first = variables.name(header.firstInteger());
      features.add("integer variables (" + header.integers() + ", the first is " + first + ")");
    }
    if (header.logicalConstraints() > 0) {
      features.add("logical constraints (" + header.logicalConstraints() + ")");
    }
  }

  /** Takes an imported function that cannot be had, with the reason. */
  void addFunction(String name, String fault) {
    functionFault = functions.isEmpty() ? fault : functionFault;
    if (functions.size() < MOST_NAMES) {
      functions.add(name);
    }
  }

  void addSosMember(String variable) {
    if (!hasSos) {
      features.add("SOS sets (one holds " + variable + ")");
      hasSos = true;
    }
  }

  void throwIfAny() {
    List<String> reasons = new ArrayList<>();
    if (!features.isEmpty()) {
      reasons.add(String.join(" and ", features) + " are not supported");
    }
    if (!functions.isEmpty()) {
      String names = String.join(", ", functions);
      reasons.add("imported functions (" + names + ") are not available: " + functionFault);
    }
    if (!reasons.isEmpty()) {
      throw BadInputException.unsupported(BadInputException.NO_LINE, String.join("; ", reasons));
    }
  }
}
