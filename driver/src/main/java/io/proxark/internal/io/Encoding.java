package io.proxark.internal.io;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.Optional;
import org.apache.commons.io.input.ReaderInputStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds how a text file was saved, and turns any of those ways into bytes that split at line ends.
 */
final class Encoding {
  static final int SNIFFED_BYTES = 64;

  static final Charset WINDOWS = Charset.forName("windows-1252");

  private Encoding() {}

  /** UTF-8 wherever it is valid, so that one stray byte does not garble the letters beside it. */
  static String utf8OrWindows(ByteBuffer bytes) {
    java.nio.charset.CharsetDecoder decoder = StandardCharsets.UTF_8.newDecoder();
    CharBuffer text = CharBuffer.allocate(bytes.remaining());
    while (decoder.decode(bytes, text, true).isError()) {
      text.put(new String(new byte[] {bytes.get()}, WINDOWS));
    }
    return text.flip().toString();
  }

  static boolean isGzip(byte[] head) {
    return head.length >= 2 && head[0] == 0x1f && head[1] == (byte) 0x8b;
  }

  /** UTF-16 or UTF-32, from a byte-order mark or from the zero bytes of ASCII; null for neither. */
  static @Nullable Charset wide(byte[] head) {
    String start = HexFormat.of().formatHex(head, 0, Math.min(4, head.length));
    if (start.matches("fffe0000|0000feff")) {
      return Charset.forName("UTF-32");
    }
    if (start.matches("(fffe|feff).*")) {
      return StandardCharsets.UTF_16;
    }
    int[] zeros = new int[2];
    for (int k = 0; k < head.length; k++) {
      zeros[k % 2] += head[k] == 0 ? 1 : 0;
    }
    // Most characters are ASCII, whose high byte alone is zero.
    if (4 * Math.abs(zeros[1] - zeros[0]) <= head.length) {
      return null;
    }
    return zeros[1] > zeros[0] ? StandardCharsets.UTF_16LE : StandardCharsets.UTF_16BE;
  }

  static byte[] peek(InputStream buffered) throws IOException {
    buffered.mark(SNIFFED_BYTES);
    byte[] head = buffered.readNBytes(SNIFFED_BYTES);
    buffered.reset();
    return head;
  }

  /** The same text in UTF-8. */
  @SuppressWarnings("deprecation") // The builder that replaces it is missing from early Spark 3.5.
  static InputStream transcoded(InputStream in, Charset charset) {
    return new ReaderInputStream(new InputStreamReader(in, charset), StandardCharsets.UTF_8);
  }

  /** What a file that is not text looks like, if its first bytes tell. */
  static Optional<String> binaryKind(byte[] head) {
    String start = new String(head, StandardCharsets.ISO_8859_1);
    if (start.startsWith("PK\3\4") || start.startsWith("\320\317\21\340")) {
      return Optional.of("a spreadsheet or a zip archive");
    }
    return start.indexOf('\0') >= 0 || start.matches("(?s)BZh\\d1AY.*")
        ? Optional.of("binary")
        : Optional.empty();
  }
}
