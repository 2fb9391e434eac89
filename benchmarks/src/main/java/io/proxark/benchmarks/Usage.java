package io.proxark.benchmarks;

import io.proxark.control.Options;
import io.proxark.internal.engine.Meter;
import io.proxark.internal.engine.spark.SparkPlatform;
import io.proxark.internal.fit.EngineChoice;
import io.proxark.internal.fit.FitJob;
import io.proxark.internal.fit.FitRequest;
import io.proxark.internal.fit.Packing;
import io.proxark.internal.fit.Selection;
import io.proxark.internal.io.table.Blocking;
import io.proxark.internal.io.table.FrameTable;
import io.proxark.internal.io.table.Roles;
import io.proxark.internal.io.table.Table;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loss.Families;
import io.proxark.internal.loss.Family;
import io.proxark.internal.model.ModelSpec;
import io.proxark.internal.objective.Keeper;
import io.proxark.internal.route.Split;
import io.proxark.internal.terms.Schema;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * What one fit caches and sends.
 *
 * @param cachedBytes as read from inside its last iteration
 * @param rawBytes 8 for a dense number or a label, and 12 for a sparse number with its index
 */
record Usage(long cachedBytes, long rawBytes, Meter meter) {
  static Usage of(Workload workload, Dataset<Row> data, OptionalInt blocks) {
    SparkContext context = data.sparkSession().sparkContext();
    SparkPlatform platform = new SparkPlatform(context);
    long[] cached = new long[1];
    Options options =
        Options.defaults()
            .withListener(
                progress ->
                    cached[0] =
                        Arrays.stream(context.getRDDStorageInfo())
                            .filter(rdd -> rdd.name().startsWith("Proxark"))
                            .mapToLong(org.apache.spark.storage.RDDInfo::memSize)
                            .sum());
    Family loss =
        (workload.loss().equals("squaredError")
                ? Families.SQUARED
                : Families.named(workload.loss()))
            .with(0);
    long[] raw = new long[1];
    Table table = new FrameTable(data, workload.name(), platform, Blocking.on(platform, blocks));
    Schema schema = Schema.ofVectors("features", "label", null, null, List.of());
    new FitJob(
            settled ->
                Packing.of(
                    table,
                    schema,
                    Roles.Missing.ERROR,
                    workload.classifies() ? Packing.Purpose.CLASSES : Packing.Purpose.of(loss),
                    note -> {},
                    settled),
            schema,
            FitRequest.of(
                packed -> {
                  raw[0] =
                      packed.summary().entries() * (workload.form().isSparse() ? 12 : 8)
                          + 8 * packed.summary().rows();
                  return spec(workload, loss);
                },
                Selection.at(workload.lambda()),
                new double[0],
                new FitRequest.Placement(EngineChoice.SPARK, Split.AUTO, blocks)))
        .run(new Loop(options, platform.meter(), false), Keeper.NONE, note -> {});
    return new Usage(cached[0], raw[0], platform.meter());
  }

  private static ModelSpec spec(Workload workload, Family loss) {
    int columns = workload.columns();
    return ModelSpec.elasticNet(loss, workload.l1Ratio())
        .coupledBy(
            workload.fused(),
            workload.balanced()
                ? List.of(
                    new ModelSpec.Constraint(
                        Columns.all(columns).indices(), Vectors.filled(columns, 1), 0, 0))
                : List.of());
  }

  String perRound() {
    return meter.bytes() / meter.rounds() / 1000 + " kB";
  }
}
