package dev.tiller.bench.report;

import static dev.tiller.bench.report.TextTable.cell;
import static org.owasp.encoder.Encode.forHtml;

import dev.tiller.bench.suite.Outcome;
import dev.tiller.bench.suite.Standings;
import dev.tiller.bench.suite.Standings.Measure;
import dev.tiller.internal.format.io.OutputFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;

/** One page that needs no other file: the summary, the profiles and every outcome. */
public final class HtmlReport {
  private static final String HEAD =
      """
      <!DOCTYPE html>
      <html lang="en">
      <meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <meta http-equiv="Content-Security-Policy"
          content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
      <title>Tiller benchmark</title>
      <style>
      body { font: 15px/1.45 sans-serif; margin: 2em; color: #222; background: #fff; }
      p, img { max-width: 760px; }
      img { width: 100%; margin-top: 1em; }
      table { border-collapse: collapse; }
      th, td { padding: 3px 10px; text-align: left; border-bottom: 1px solid #ddd; }
      td.number, th.number { text-align: right; font-variant-numeric: tabular-nums; }
      .right { background: #e3f3ea; }
      .wrong { background: #fbe4da; }
      </style>
      <h1>Tiller benchmark</h1>
      """;

  private static final String LEGEND =
      """
      <p>Every answer was checked by evaluating the model again. Solved means a relative violation
      of at most 1e-6 and a first-order error of at most 1e-5, unscaled. The speed-up and the
      iteration ratio are against the last solver: geometric means over the problems that both got
      right. One millisecond or one iteration is added to both sides of every ratio.</p>
      """;

  private final Standings standings;
  private final StringBuilder page = new StringBuilder(HEAD);

  private HtmlReport(Standings standings) {
    this.standings = standings;
  }

  /** Writes report.html into a folder, and each profile as an image beside it. */
  public static Path write(Standings standings, String settings, Path folder) throws IOException {
    var report = new HtmlReport(standings);
    report.page.append("<p>" + forHtml(settings + "; " + machine()) + "</p>\n");
    report.summary();
    for (Measure measure : Measure.values()) {
      byte[] image = ProfileChart.png(standings, measure);
      OutputFiles.write(folder.resolve("profile-" + measure + ".png"), image);
      report.page.append(
          "<img alt=\"Performance profile of %s\" src=\"data:image/png;base64,%s\">\n"
              .formatted(measure, Base64.getEncoder().encodeToString(image)));
    }
    report.problems();
    report.skipped();
    Path file = folder.resolve("report.html");
    OutputFiles.write(file, out -> out.append(report.page).append("</html>\n"));
    return file;
  }

  private static String machine() {
    return "Java %s on %s %s, %d processors"
        .formatted(
            Runtime.version().feature(),
            System.getProperty("os.name"),
            System.getProperty("os.arch"),
            Runtime.getRuntime().availableProcessors());
  }

  private void summary() {
    String tag = "th";
    page.append("<table>");
    for (List<String> row : standings.summary()) {
      page.append("\n<tr>");
      for (String text : row) {
        add(tag, "", text);
      }
      tag = "td";
    }
    page.append("\n</table>\n").append(LEGEND);
  }

  private void problems() {
    page.append("<h2>Problems</h2>\n<table>\n<tr><th rowspan=\"2\">problem</th>");
    standings.solvers().forEach(solver -> add("th", " colspan=\"4\"", solver));
    page.append("\n<tr>");
    for (int solver = 0; solver < standings.solvers().size(); solver++) {
      add("th", "", "verdict");
      List.of("objective", "iterations", "seconds").forEach(title -> addNumber("th", title));
    }
    for (List<Outcome> problem : standings.problems()) {
      page.append("\n<tr>");
      add("td", "", problem.get(0).problem());
      for (int solver = 0; solver < problem.size(); solver++) {
        Outcome outcome = problem.get(solver);
        String style = standings.isRight(problem, solver) ? "right" : "wrong";
        String attributes =
            " class=\"%s\" title=\"%s\"".formatted(style, forHtml(outcome.message()));
        add("td", attributes, outcome.verdict().toString());
        addNumber("td", cell("%.7g", outcome.errors().objective()));
        addNumber("td", String.valueOf(outcome.iterations()));
        addNumber("td", cell("%.4f", outcome.seconds()));
      }
    }
    page.append("\n</table>\n");
  }

  private void skipped() {
    if (!standings.skipped().isEmpty()) {
      page.append("<h2>Skipped</h2>\n<table>");
      for (Outcome outcome : standings.skipped()) {
        page.append("\n<tr>");
        add("td", "", outcome.problem());
        add("td", "", outcome.message());
      }
      page.append("\n</table>\n");
    }
  }

  private void addNumber(String tag, String text) {
    add(tag, " class=\"number\"", text);
  }

  private void add(String tag, String attributes, String text) {
    page.append("<" + tag + attributes + ">" + forHtml(text) + "</" + tag + ">");
  }
}
