package io.proxark.internal.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.Random;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** A quick, seeded share of what bin/fuzz does, and the inputs that it has found. */
class DamagedFilesTest {
  @TempDir Path scratch;

  @ParameterizedTest
  @EnumSource
  void aDamagedFileGivesAResultOrOurOwnError(Parser parser) throws IOException {
    Random random = new Random(parser.name().hashCode());
    int refused = 0;
    for (byte[] seed : parser.seeds()) {
      for (int trial = 0; trial < 150; trial++) {
        byte[] damaged =
            Arrays.copyOf(
                seed, random.nextInt(4) == 0 ? 1 + random.nextInt(seed.length) : seed.length);
        for (int change = random.nextInt(4); change > 0; change--) {
          damaged[random.nextInt(damaged.length)] =
              random.nextBoolean() ? (byte) random.nextInt() : seed[random.nextInt(seed.length)];
        }
        refused += parser.run(scratch, damaged).isPresent() ? 1 : 0;
      }
    }
    assertThat(refused).as("inputs that were refused").isPositive();
  }

  @ParameterizedTest
  @CsvSource({"4, wraps a JPEG", "5, wraps a JPEG", "1, declares 815896064 bytes"})
  void aTinyBitmapCannotAskForGigabytes(byte compression, String complaint) throws IOException {
    byte[] found =
        Base64.getDecoder()
            .decode(
                "Qk1uAAAAAAAAAEYAAAAoAAAABgAAAMQOAADEDgAABAAAAACWoTCsAGFvqwBPWZoAJiozAAICAAACOgABAAAAAAACAAEAAAAAAA==");
    found[30] = compression;
    assertThat(Parser.IMAGE.run(scratch, found).orElseThrow()).contains(complaint);
  }
}
