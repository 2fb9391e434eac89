package io.proxark.internal.cli;

import static io.proxark.internal.check.Checks.require;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.proxark.control.Options;
import io.proxark.control.Status;
import io.proxark.internal.fit.Setting;
import io.proxark.internal.io.OutputFolder;
import io.proxark.internal.io.Storage;
import io.proxark.internal.loop.Checkpoints;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.report.Page;
import io.proxark.internal.report.RunReport;
import io.proxark.internal.report.View;
import java.util.Map;

/**
 * What a running command works with.
 *
 * @param identity the options that make this the problem that it is
 */
record Job(
    SparkHost host,
    OutputFolder folder,
    Console console,
    RunOptions options,
    Map<String, String> identity) {

  Storage storage() {
    return host.storage();
  }

  /** A loop that shows its progress, and that Ctrl-C stops. Its clock starts now. */
  Loop loop(Options given, MethodOptions method) {
    String saved = method.settings().settings().text(Setting.CHECKPOINT);
    require(
        saved == null || !storage().isSame(saved, options.out),
        "--checkpoint and --out must be different folders");
    Checkpoints checkpoints = method.settings().checkpoints(storage(), identity, console::note);
    return new Loop(
            given
                .withListener(console::progress)
                .withWarnings(console::warn)
                .withStopRequest(Interrupts::requested),
            host.meter(),
            false,
            checkpoints)
        .withStages(console::stage);
  }

  /** Starts the summary and result.json, and writes history.csv. */
  ObjectNode report(Outcome<?> outcome, String method, String engine) {
    RunReport run = new RunReport(outcome, method, engine, host.meter());
    folder.csv("history.csv", run.history()::write);
    run.lines().forEach((name, text) -> console.summary(name, "%s", text));
    return run.json();
  }

  /** Writes report.html, puts the results in place, and returns the exit status. */
  int finish(ObjectNode result, Outcome<?> outcome, View view) {
    Page page =
        Page.of(
            view,
            outcome,
            result.get("method").asText(),
            result.get("engine").asText(),
            host.meter());
    folder.text("report.html", out -> out.write(page.report().html()));
    return finish(result, outcome.status());
  }

  /** Puts the results in place, and returns the exit status. */
  int finish(ObjectNode result, Status status) {
    commit(result);
    return status == Status.OPTIMAL ? Main.OPTIMAL : Main.NOT_OPTIMAL;
  }

  /** Puts the results in place. */
  void commit(ObjectNode result) {
    folder.commit(result);
    console.summary("written to", "%s", options.out);
  }
}
