package dev.tiller.bench.problems;

import java.util.List;
import java.util.OptionalDouble;

/** The parts of a power system that are in service, in per-unit quantities and radians. */
public record PowerNetwork(List<Bus> buses, List<Generator> generators, List<Branch> branches) {
  /** Limits, which may be infinite. */
  public record Range(double lower, double upper) {}

  /**
   * A node, with its demand, its shunt admittance and the limits of its voltage.
   *
   * @param angle at which a reference bus is held
   */
  public record Bus(
      boolean reference,
      double activeDemand,
      double reactiveDemand,
      double conductance,
      double susceptance,
      Range voltage,
      double angle) {
    /** Creates a node whose angle, if it is a reference, is 0. */
    public Bus(
        boolean reference,
        double activeDemand,
        double reactiveDemand,
        double conductance,
        double susceptance,
        Range voltage) {
      this(reference, activeDemand, reactiveDemand, conductance, susceptance, voltage, 0);
    }
  }

  /**
   * A source at the bus with the given index.
   *
   * @param reactiveRatio the reactive over the active power, if that is constant
   */
  public record Generator(
      int bus,
      Range active,
      Range reactive,
      Cost activeCost,
      Cost reactiveCost,
      OptionalDouble reactiveRatio) {
    /** Creates a source whose power factor is free. */
    public Generator(int bus, Range active, Range reactive, Cost activeCost, Cost reactiveCost) {
      this(bus, active, reactive, activeCost, reactiveCost, OptionalDouble.empty());
    }
  }

  /** A line or transformer in the pi model. The rating limits the apparent power at each end. */
  public record Branch(
      int from,
      int to,
      double resistance,
      double reactance,
      double charging,
      double tap,
      double shift,
      double rating,
      Range angle) {}

  /**
   * The largest of some polynomials in the power, each with its constant first. One polynomial is a
   * smooth cost, several lines are a convex piecewise-linear one, and none is no cost.
   */
  public record Cost(List<List<Double>> pieces) {}
}
