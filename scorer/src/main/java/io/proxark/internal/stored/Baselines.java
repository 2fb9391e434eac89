package io.proxark.internal.stored;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The cumulative baseline hazard of each stratum of a Cox model, as a function of time. */
public final class Baselines implements Serializable {
  private static final long serialVersionUID = 1L;
  public static final String FOLDER = "baseline";
  public static final List<String> HEADER = List.of("stratum", "time", "cumulativeHazard");

  /** The only times that will be asked for, ascending; null for any. */
  private final double @Nullable [] wanted;

  private final Map<String, TreeMap<Double, Double>> steps = new HashMap<>();

  public Baselines(double @Nullable [] times) {
    wanted = times == null ? null : Arrays.stream(times).sorted().toArray();
  }

  /** A row of its table, in any order. */
  public void add(String stratum, double[] step) {
    double time = step[0];
    if (wanted != null) {
      int found = Arrays.binarySearch(wanted, time);
      int next = found >= 0 ? found : -found - 1;
      time = next < wanted.length ? wanted[next] : Double.POSITIVE_INFINITY;
    }
    steps.computeIfAbsent(stratum, name -> new TreeMap<>()).merge(time, step[1], Math::max);
  }

  public Baselines merge(Baselines other) {
    other.steps.forEach(
        (stratum, own) -> own.forEach((time, hazard) -> add(stratum, new double[] {time, hazard})));
    return this;
  }

  /** False also for a stratum that had no event, which tells nothing of its hazard. */
  boolean knows(String stratum) {
    return steps.containsKey(stratum);
  }

  /** It is 0 before the first event. */
  double hazard(String stratum, double time) {
    TreeMap<Double, Double> own = steps.get(stratum);
    Map.Entry<Double, Double> step = own == null ? null : own.floorEntry(time);
    return step == null ? 0 : step.getValue();
  }
}
