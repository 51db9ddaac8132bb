package dev.tiller.internal.model.expression;

import dev.tiller.internal.support.store.Ranges;
import dev.tiller.internal.support.store.SharedDoubles;
import dev.tiller.problem.InvalidProblemException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** A model's variables or its constraints: for each a node, bounds, a nominal size and a name. */
public final class Entries {
  private record NameRange(int first, int count, IntFunction<String> names) {}

  private record Snapshot(long version, Ranges ranges) {}

  private final String kind;
  private final String defaultName;
  private final List<NameRange> nameRanges;
  private final SharedDoubles lowers;
  private final SharedDoubles uppers;
  private int[] nodes = new int[8];

  private double[] nominals = {};
  private int size;
  private long version;

  /** Immutable, so solves that race to set it do no harm. */
  private @Nullable Snapshot snapshot;

  Entries(String kind, String defaultName) {
    this.kind = kind;
    this.defaultName = defaultName;
    nameRanges = new ArrayList<>();
    lowers = new SharedDoubles();
    uppers = new SharedDoubles();
  }

  /** Shares another's nodes and names, and copies its numbers. */
  Entries(Entries other) {
    kind = other.kind;
    defaultName = other.defaultName;
    nameRanges = other.nameRanges;
    nodes = other.nodes;
    lowers = new SharedDoubles(other.lowers);
    uppers = new SharedDoubles(other.uppers);
    nominals = other.nominals.clone();
    size = other.size;
    version = other.version;
    snapshot = other.snapshot;
  }

  int add(int node) {
    if (size == nodes.length) {
      nodes = Arrays.copyOf(nodes, size + (size >> 1));
    }
    nodes[size] = node;
    lowers.add(Double.NEGATIVE_INFINITY);
    uppers.add(Double.POSITIVE_INFINITY);
    return size++;
  }

  /** Returns the number of entries. */
  public int size() {
    return size;
  }

  /** Returns the node of a variable, or of a constraint's body. */
  public int node(int index) {
    return nodes[index];
  }

  /** Returns an entry's lower bound. */
  public double lower(int index) {
    return lowers.get(index);
  }

  /** Returns an entry's upper bound. */
  public double upper(int index) {
    return uppers.get(index);
  }

  /** Returns a snapshot of the bounds of the first {@code count} entries. */
  public Ranges ranges(int count) {
    Snapshot last = snapshot;
    if (last == null || last.version != version || last.ranges.size() != count) {
      last = new Snapshot(version, new Ranges(lowers.snapshot(count), uppers.snapshot(count)));
      snapshot = last;
    }
    return last.ranges;
  }

  /** Sets both bounds, or throws an exception that names the entry if no number lies between. */
  public void setBounds(int index, double lower, double upper) {
    if (!admitsValue(lower, upper)) {
      throw badBounds(name(index), lower, upper);
    }
    lowers.set(index, lower);
    uppers.set(index, upper);
    version++;
  }

  /** Returns an entry's nominal size, or 0. */
  public double nominal(int index) {
    return index < nominals.length ? nominals[index] : 0;
  }

  /** Returns a copy of the nominal sizes of up to {@code count} entries; the rest have none. */
  public double[] nominals(int count) {
    return Arrays.copyOf(nominals, Math.min(count, nominals.length));
  }

  /** Sets an entry's nominal size, or removes it with 0. */
  public void setNominal(int index, double nominal) {
    if (nominal != nominal(index)) {
      NominalSizes.require(nominal, () -> kind + " " + name(index));
      if (index >= nominals.length) {
        nominals = Arrays.copyOf(nominals, nodes.length);
      }
      nominals[index] = nominal;
      version++;
    }
  }

  /** Returns a number that changes with any bound or nominal size. */
  public long version() {
    return version;
  }

  /** Returns whether some number lies within two bounds. */
  public static boolean admitsValue(double lower, double upper) {
    return lower <= upper && lower < Double.POSITIVE_INFINITY && upper > Double.NEGATIVE_INFINITY;
  }

  /** Returns the error for bounds that admit no value. */
  public InvalidProblemException badBounds(String name, double lower, double upper) {
    String fault;
    if (Double.isNaN(lower) || Double.isNaN(upper)) {
      fault = "has a bound that is NaN";
    } else if (lower > upper) {
      fault = "has lower bound " + lower + " above upper bound " + upper;
    } else {
      fault = "has both bounds at " + lower;
    }
    return new InvalidProblemException(kind + " " + name + " " + fault);
  }

  /**
   * Names {@code count} entries from {@code first} on, which need not exist yet. The function gets
   * the offset from {@code first}. Ranges must be given in ascending order.
   */
  public void setNames(int first, int count, IntFunction<String> names) {
    nameRanges.add(new NameRange(first, count, names));
  }

  /** Returns the first name of each range: two ranges that were named alike begin alike. */
  List<String> familyNames() {
    List<String> names = new ArrayList<>(nameRanges.size());
    for (NameRange range : nameRanges) {
      if (range.count() > 0) {
        names.add(range.names().apply(0));
      }
    }
    return names;
  }

  /** Returns an entry's name; by default x[index] or c[index]. */
  public String name(int index) {
    int low = 0;
    int high = nameRanges.size();
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (nameRanges.get(middle).first() <= index) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    if (low > 0) {
      NameRange range = nameRanges.get(low - 1);
      if (index - range.first() < range.count()) {
        return range.names().apply(index - range.first());
      }
    }
    return defaultName + "[" + index + "]";
  }
}
