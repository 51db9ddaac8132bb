package dev.tiller.bench.inverse;

import dev.tiller.bench.kernel.FreshJvm;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Shows the grid size from which the matrix-free method beats a factorization, in time and in
 * memory. Each solve runs in a new JVM with this one's flags, so that its CPU time and peak
 * resident memory are its own, native memory included.
 *
 * <p>Once bin/tiller has built the jars, this solves three sizes to a tolerance of 1e-4. Options
 * may follow as NAME=VALUE.
 *
 * <pre>
 * java -cp 'target/launcher/lib/*' dev.tiller.bench.inverse.InverseBenchmark \
 *     elliptic inexact,flexible 8 16 32
 * </pre>
 */
public final class InverseBenchmark {
  private static final String USAGE =
      "usage: InverseBenchmark elliptic|parabolic METHOD[,METHOD]... SIDE... [OPTION=VALUE]...";

  private InverseBenchmark() {}

  /** Prints a row for each size and method, as in {@code elliptic inexact,flexible 8 16 32}. */
  public static void main(String[] args) throws IOException, InterruptedException {
    List<List<String>> runs;
    try {
      runs = plan(List.of(args));
    } catch (IllegalArgumentException e) {
      System.err.println(e.getMessage() + System.lineSeparator() + USAGE);
      System.exit(2);
      return;
    }
    System.out.println(InverseRun.HEADER);
    boolean failed = false;
    for (List<String> run : runs) {
      if (launch(run) != 0) {
        System.err.println("failed: " + String.join(" ", run));
        failed = true;
      }
    }
    System.exit(failed ? 1 : 0);
  }

  /** Returns the arguments of each run, after checking them all. */
  static List<List<String>> plan(List<String> args) {
    List<String> rest = args.subList(Math.min(2, args.size()), args.size());
    List<String> sides = rest.stream().filter(word -> !word.contains("=")).toList();
    if (sides.isEmpty()) {
      throw new IllegalArgumentException("give a problem, methods and at least one grid size");
    }
    InverseRun.problem(args.get(0), 2);
    List<List<String>> runs = new ArrayList<>();
    for (String side : sides) {
      if (!side.matches("[2-9]|[1-9]\\d\\d?")) {
        throw new IllegalArgumentException("a side must be from 2 to 999 cells, not " + side);
      }
      for (String method : args.get(1).split(",", -1)) {
        List<String> run = new ArrayList<>(List.of(args.get(0), side, "method=" + method));
        rest.stream().filter(word -> word.contains("=")).forEach(run::add);
        InverseRun.options(run.subList(2, run.size()));
        runs.add(run);
      }
    }
    return runs;
  }

  private static int launch(List<String> run) throws IOException, InterruptedException {
    Process process = FreshJvm.running(InverseRun.class, run).inheritIO().start();
    try {
      return process.waitFor();
    } finally {
      process.destroy();
    }
  }
}
