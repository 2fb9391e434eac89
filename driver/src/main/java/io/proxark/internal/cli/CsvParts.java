package io.proxark.internal.cli;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.io.CsvOutput;
import io.proxark.internal.io.OutputFolder;
import io.proxark.internal.io.Storage;
import java.io.Serializable;
import java.util.List;
import java.util.Locale;

/** A folder of a command's results, in which each block writes a CSV file with a header. */
record CsvParts(Storage storage, String folder) implements Serializable {
  static CsvParts in(Job job, String name) {
    return new CsvParts(job.storage(), job.folder().folderOfParts(name));
  }

  /** Returns how many texts of its rows were guarded against spreadsheets. */
  long write(int part, List<String> header, OutputFolder.Content<CsvOutput> rows) {
    long[] guarded = new long[1];
    OutputFolder.writePart(
        storage,
        folder,
        String.format(Locale.ROOT, "part-%07d.csv", part),
        out -> {
          new CsvOutput(out).texts(header).endRow();
          CsvOutput csv = new CsvOutput(out);
          rows.write(csv);
          guarded[0] = csv.guarded();
        });
    return guarded[0];
  }

  /** Refuses a folder in which the driver does not see what the executors have written. */
  void check(int parts) {
    require(
        storage.list(folder).size() == parts,
        "--out must be a path that the executors share with the driver, such as one on HDFS");
  }
}
