package dev.tiller.nativebackend;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tiller.internal.model.imported.LibraryFunction;
import dev.tiller.internal.model.imported.Signature;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An imported function, behind the native methods of imported/jni.c. */
final class NativeFunction implements LibraryFunction {
  /** Such libraries are written for one thread, and may share others, so all calls take turns. */
  private static final Object TURN = new Object();

  private final long handle;
  private final String name;
  private final long next;
  private final int type;
  private final int arity;

  private NativeFunction(long handle) {
    this.handle = handle;
    long[] facts = new long[3];
    name = new String(describe(handle, facts), UTF_8);
    next = facts[0];
    type = (int) facts[1];
    arity = (int) facts[2];
  }

  /** Loads a library, and has it register its functions. */
  static List<LibraryFunction> allOf(Path library) throws IOException {
    synchronized (TURN) {
      long[] first = new long[1];
      byte[] error = open((library + "\0").getBytes(UTF_8), first);
      if (error != null) {
        throw new IOException(new String(error, UTF_8));
      }
      List<LibraryFunction> functions = new ArrayList<>();
      for (long at = first[0]; at != 0; ) {
        var function = new NativeFunction(at);
        functions.add(function);
        at = function.next;
      }
      return List.copyOf(functions);
    }
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public int type() {
    return type;
  }

  @Override
  public int arity() {
    return arity;
  }

  @Override
  public @Nullable String call(Signature signature, double[] reals, int order, double[] results) {
    if (reals.length != signature.realCount() || results.length != signature.resultCount(order)) {
      throw new IllegalArgumentException("the arrays do not fit this call of " + name);
    }
    synchronized (TURN) {
      byte[] error = call(handle, signature.places(), signature.text(), reals, order, results);
      return error == null ? null : new String(error, UTF_8);
    }
  }

  /** Returns the function's error message, if any. */
  private static native byte @Nullable [] call(
      long handle, int[] places, byte[] text, double[] reals, int order, double[] results);

  /** Writes the handle of the first function, or returns why the library cannot be loaded. */
  private static native byte @Nullable [] open(byte[] path, long[] first);

  /** Returns a function's name, and writes the next one's handle, its type and its arity. */
  private static native byte[] describe(long handle, long[] facts);
}
