package io.proxark.internal.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.contentOf;

import io.proxark.internal.text.Json;
import io.proxark.testing.Run;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileAlreadyExistsException;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Results on a file system whose renames fail, as an object store's can. */
class OutputFolderTest {
  @TempDir Path scratch;

  private static final AtomicInteger RENAMES_LEFT = new AtomicInteger();

  /** Its renames throw if the target exists, as those of S3A do, and all fail from some time on. */
  public static final class Fragile extends RawLocalFileSystem {
    @Override
    public URI getUri() {
      return URI.create("fragile:///");
    }

    @Override
    public boolean rename(org.apache.hadoop.fs.Path from, org.apache.hadoop.fs.Path to)
        throws IOException {
      if (exists(to)) {
        throw new FileAlreadyExistsException(to.toString());
      }
      return RENAMES_LEFT.getAndDecrement() > 0 && super.rename(from, to);
    }
  }

  private static Storage storage() {
    Configuration settings = new Configuration();
    settings.set("fs.fragile.impl", Fragile.class.getName());
    return new Storage(settings);
  }

  private void write(String text, int renames) {
    RENAMES_LEFT.set(renames);
    try (OutputFolder folder = new OutputFolder(storage(), "fragile://" + scratch + "/out", true)) {
      folder.text("a.csv", out -> out.write(text));
      folder.text("model.json", out -> out.write(text));
      folder.commit(Json.object());
    }
  }

  /** There are three files to move out, and three to move in. */
  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3, 4, 5})
  void aFailedOverwriteLosesNeitherResult(int renames) throws IOException {
    write("old", 100);

    assertThatThrownBy(() -> write("new", renames))
        .hasMessageContaining(renames == 0 ? "as they were" : "No file is lost")
        .hasMessageContaining(".proxark-");
    try (Stream<Path> files = Files.walk(scratch)) {
      assertThat(
              files
                  .filter(file -> file.toString().matches(".*(a.csv|model.json)"))
                  .map(file -> contentOf(file.toFile())))
          .containsExactlyInAnyOrder("old", "old", "new", "new");
    }
    if (renames > 0) {
      assertThatThrownBy(() -> storage().list(scratch + "/out"))
          .hasMessageContaining("is unfinished");
    }
    write("newest", 100);
    assertThat(storage().list(scratch + "/out")).hasSize(3);
  }

  @Test
  void aModelThatIsNotAllThereIsRefused() {
    assertThatThrownBy(() -> write("{}", 2)).hasMessageContaining("No file is lost");

    Run.of(scratch, "predict --data datasets/diabetes.csv --model {}", scratch.resolve("out"))
        .refused("is unfinished", "--overwrite");
  }

  @Test
  void aPartMayBeWrittenTwice() {
    RENAMES_LEFT.set(100);
    for (int attempt = 0; attempt < 2; attempt++) {
      OutputFolder.writePart(
          storage(), "fragile://" + scratch, "part.csv", out -> out.write("same"));
    }

    assertThat(scratch.toFile().list()).containsExactly("part.csv");
  }
}
