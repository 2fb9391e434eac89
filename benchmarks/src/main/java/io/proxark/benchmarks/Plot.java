package io.proxark.benchmarks;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import org.knowm.xchart.BitmapEncoder;
import org.knowm.xchart.CategoryChart;
import org.knowm.xchart.CategoryChartBuilder;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.XYChartBuilder;
import org.knowm.xchart.internal.chartpart.Chart;
import org.knowm.xchart.style.Styler;
import org.knowm.xchart.style.markers.SeriesMarkers;

/** Draws the charts of the docs. */
final class Plot {
  private Plot() {}

  /** Curves against the iteration. Does nothing if no folder was named. */
  static void save(
      String folder,
      String file,
      String title,
      String axis,
      boolean logarithmic,
      Map<String, List<Double>> curves) {
    if (folder.isEmpty()) {
      return;
    }
    XYChart chart =
        new XYChartBuilder()
            .width(720)
            .height(400)
            .theme(Styler.ChartTheme.Matlab)
            .title(title)
            .xAxisTitle("iteration")
            .yAxisTitle(axis)
            .build();
    chart.getStyler().setYAxisLogarithmic(logarithmic);
    curves.forEach(
        (name, values) ->
            chart
                .addSeries(name, values.stream().map(value -> Math.max(value, 1e-16)).toList())
                .setMarker(SeriesMarkers.NONE));
    write(chart, folder, file);
  }

  /** Seconds by series, side by side for each category. Does nothing if no folder was named. */
  static void bars(
      String folder,
      String file,
      String title,
      List<String> categories,
      Map<String, List<Double>> seconds) {
    if (folder.isEmpty()) {
      return;
    }
    CategoryChart chart =
        new CategoryChartBuilder()
            .width(720)
            .height(360)
            .theme(Styler.ChartTheme.Matlab)
            .title(title)
            .yAxisTitle("seconds")
            .build();
    chart
        .getStyler()
        .setPlotGridVerticalLinesVisible(false)
        .setLegendPosition(Styler.LegendPosition.InsideNW);
    seconds.forEach((name, values) -> chart.addSeries(name, categories, values));
    write(chart, folder, file);
  }

  private static void write(Chart<?, ?> chart, String folder, String file) {
    try {
      Files.createDirectories(java.nio.file.Path.of(folder));
      BitmapEncoder.saveBitmap(chart, folder + "/" + file, BitmapEncoder.BitmapFormat.PNG);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
