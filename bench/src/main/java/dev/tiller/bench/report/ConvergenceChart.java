package dev.tiller.bench.report;

import dev.tiller.internal.format.io.OutputFiles;
import dev.tiller.solve.Iteration;
import dev.tiller.solve.IterationListener;
import dev.tiller.solve.Residuals;
import java.awt.Color;
import java.io.IOException;
import java.nio.file.Path;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import org.jfree.chart.axis.LogAxis;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.axis.NumberTickUnit;
import org.jfree.chart.plot.CombinedDomainXYPlot;
import org.jfree.chart.plot.Plot;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.xy.XYLineAndShapeRenderer;
import org.jfree.data.xy.XYSeries;
import org.jfree.data.xy.XYSeriesCollection;

/** Listens to one solve, and then draws its errors and its objective against the iterations. */
public final class ConvergenceChart implements IterationListener {
  /** A logarithmic axis has no zero, so smaller errors are drawn here. */
  private static final double FLOOR = 1e-16;

  private static final double CEILING = 1e100;
  private static final int MOST_MARKERS = 60;

  private record Point(int number, double objective, Residuals errors, double barrier) {}

  private final List<Point> points = new ArrayList<>();

  @Override
  public boolean onIteration(Iteration now) {
    points.add(new Point(now.number(), now.objective(), now.residuals(), now.barrier()));
    return true;
  }

  /** Writes a PNG image, whole or not at all. */
  public void write(String title, Path file) throws IOException {
    OutputFiles.write(file, Charts.png(title, this::plot, 560));
  }

  private Plot plot() {
    var iterations = new NumberAxis("iteration");
    iterations.setStandardTickUnits(NumberAxis.createIntegerTickUnits(Locale.ROOT));
    int last = points.isEmpty() ? 1 : Math.max(1, points.get(points.size() - 1).number());
    iterations.setRange(-0.01 * last, 1.01 * last);
    var both = new CombinedDomainXYPlot(Charts.styled(iterations));
    both.setGap(14);
    both.add(errors(), 2);
    both.add(objective(), 1);
    return both;
  }

  private XYPlot errors() {
    var curves = new XYSeriesCollection();
    curves.addSeries(curve("violation", point -> Math.max(FLOOR, point.errors().violation())));
    curves.addSeries(
        curve("first-order error", point -> Math.max(FLOOR, point.errors().optimality())));
    if (points.stream().anyMatch(point -> point.barrier() > 0)) {
      curves.addSeries(
          curve("barrier parameter", point -> point.barrier() > 0 ? point.barrier() : Double.NaN));
    }
    double least = curves.getRangeLowerBound(false);
    double low = least < 1 ? Math.floor(Math.log10(least)) : -1;
    double most = curves.getRangeUpperBound(false);
    double high = most > 1 ? Math.ceil(Math.log10(most)) : 0;
    var axis = new LogAxis("error");
    axis.setSmallestValue(Double.MIN_NORMAL);
    axis.setRange(Math.pow(10, low - 0.3), Math.pow(10, high + 0.3));
    axis.setTickUnit(new NumberTickUnit(Math.ceil((high - low) / 12)));
    axis.setNumberFormatOverride(new DecimalFormat("0E0", new DecimalFormatSymbols(Locale.ROOT)));
    return Charts.plot(curves, axis, lines());
  }

  private XYPlot objective() {
    var axis = new NumberAxis("objective");
    axis.setAutoRangeIncludesZero(false);
    XYSeries curve = curve("objective", Point::objective);
    if (!Double.isNaN(curve.getMaxY())) {
      axis.setAutoRangeMinimumSize(Math.max(1e-8, 1e-3 * Math.abs(curve.getMaxY())));
    }
    XYLineAndShapeRenderer lines = lines();
    lines.setDefaultSeriesVisibleInLegend(false);
    XYPlot plot = Charts.plot(new XYSeriesCollection(curve), axis, lines);
    lines.setSeriesPaint(0, Color.DARK_GRAY);
    return plot;
  }

  private XYLineAndShapeRenderer lines() {
    return new XYLineAndShapeRenderer(true, points.size() <= MOST_MARKERS);
  }

  /** Values that no axis can hold leave a gap. */
  private XYSeries curve(String name, ToDoubleFunction<Point> figure) {
    var curve = new XYSeries(name, false);
    for (Point point : points) {
      double value = figure.applyAsDouble(point);
      curve.add(point.number(), Math.abs(value) < CEILING ? value : Double.NaN);
    }
    return curve;
  }
}
