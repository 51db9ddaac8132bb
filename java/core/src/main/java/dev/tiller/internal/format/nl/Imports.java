package dev.tiller.internal.format.nl;

import dev.tiller.internal.model.expression.Graph;
import dev.tiller.internal.model.imported.ImportedFunction;
import dev.tiller.internal.model.imported.Libraries;
import dev.tiller.internal.model.imported.LibraryFunction;
import dev.tiller.internal.model.imported.Signature;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The imported functions that a file declares, and the calls of them that are being read. */
final class Imports {
  private record Call(LibraryFunction function, List<String> strings) {}

  /** Stands among a call's operands for its next string. */
  static final int STRING = -2;

  private final int declared;
  private final Libraries libraries;
  private final Map<Integer, LibraryFunction> functions = new HashMap<>();
  private final Deque<Call> open = new ArrayDeque<>();

  Imports(int declared, Libraries libraries) {
    this.declared = declared;
    this.libraries = libraries;
  }

  /** Reads segment F, and finds its function or tells the refusals why not. */
  void readDeclaration(Tokens in, Refusals refusals) {
    int index = in.index(declared, "function");
    in.integer(); // whether it takes strings, and how many arguments: the library knows best
    in.integer();
    String name = in.name();
    in.endLine();
    try {
      if (functions.put(index, libraries.find(name)) != null) {
        throw in.malformed("function " + index + " is declared twice");
      }
    } catch (IOException e) {
      refusals.addFunction(name, String.valueOf(e.getMessage()));
    }
  }

  /** Reads the head of a call, and returns the number of its arguments. */
  int openCall(Tokens in) {
    int index = in.index(declared, "function");
    LibraryFunction function = functions.get(index);
    if (function == null) {
      throw in.malformed("function " + index + " is called before its declaration");
    }
    int count = in.count("arguments");
    in.endLine();
    open.push(new Call(function, new ArrayList<>()));
    return count;
  }

  /** Takes a string argument of the innermost open call. */
  void addString(String string) {
    open.element().strings().add(string);
  }

  /** Returns the node of the innermost open call, whose operands have all been read. */
  int closeCall(Graph graph, int[] operands) {
    Call call = open.pop();
    List<@Nullable String> strings = new ArrayList<>();
    int next = 0;
    for (int operand : operands) {
      strings.add(operand == STRING ? call.strings().get(next++) : null);
    }
    var signature = new Signature(strings, k -> graph.isConstant(operands[k]));
    var function = new ImportedFunction(call.function(), signature);
    int[] reals = Arrays.stream(operands).filter(operand -> operand != STRING).toArray();
    return reals.length == 0
        ? graph.constant(function.value(new double[0]))
        : graph.call(function, reals);
  }
}
