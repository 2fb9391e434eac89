package io.proxark.internal.io;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * The lines of a file that begin after byte {@code start}, or at 0, and no later than byte {@code
 * end}.
 */
public record TextSplit(InputFile file, long start, long end) implements Serializable {
  public static TextSplit whole(InputFile file) {
    return new TextSplit(file, 0, Long.MAX_VALUE);
  }

  public boolean isWhole() {
    return start == 0 && end == Long.MAX_VALUE;
  }

  /**
   * Deals the files' bytes to that many blocks, in order. A block may get nothing.
   *
   * @param canCut says whether a file may be cut
   * @param head no cut falls in the first that many bytes of a file
   */
  public static List<List<TextSplit>> plan(
      List<InputFile> files, int blocks, Predicate<InputFile> canCut, long head) {
    double share = Math.max(1, files.stream().mapToLong(InputFile::length).sum()) / (double) blocks;
    List<List<TextSplit>> plan =
        IntStream.range(0, blocks).<List<TextSplit>>mapToObj(k -> new ArrayList<>()).toList();
    long before = 0;
    for (InputFile file : files) {
      int block =
          Math.min(
              blocks - 1, (int) ((before + Math.min((double) file.length(), share) / 2) / share));
      long start = 0;
      boolean cuts = file.length() > share && canCut.test(file);
      while (cuts && block < blocks - 1 && (long) ((block + 1) * share) - before < file.length()) {
        long cut = (long) ((block + 1) * share) - before;
        if (cut > Math.max(start, head)) {
          plan.get(block).add(new TextSplit(file, start, cut));
          start = cut;
        }
        block++;
      }
      plan.get(block).add(new TextSplit(file, start, Long.MAX_VALUE));
      before += file.length();
    }
    return plan;
  }
}
