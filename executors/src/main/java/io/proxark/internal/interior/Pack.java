package io.proxark.internal.interior;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToIntFunction;

/**
 * Members that one task serves. A point of theirs is one array, with each member's v and then its
 * s.
 *
 * @param starts where each member's part begins, and then the length
 */
public record Pack(List<Member> members, int[] starts) implements Serializable {
  /** Of its members' footprints. Few long arrays cost the collector least, but each must fit. */
  public static final int LARGEST = 1 << 22;

  public static Pack of(List<Member> members) {
    return new Pack(members, offsets(members, Sparsity::pointSize));
  }

  static int[] offsets(List<Member> members, ToIntFunction<Sparsity> size) {
    int[] starts = new int[members.size() + 1];
    for (int i = 0; i < members.size(); i++) {
      starts[i + 1] = Math.addExact(starts[i], size.applyAsInt(members.get(i).layout()));
    }
    return starts;
  }

  int length() {
    return starts[members.size()];
  }

  double[] v(double[] point, int i) {
    return Arrays.copyOfRange(point, starts[i], starts[i] + members.get(i).layout().size());
  }

  double[] s(double[] point, int i) {
    return Arrays.copyOfRange(point, starts[i] + members.get(i).layout().size(), starts[i + 1]);
  }

  void put(double[] point, int i, double[] v, double[] s) {
    System.arraycopy(v, 0, point, starts[i], v.length);
    System.arraycopy(s, 0, point, starts[i] + v.length, s.length);
  }

  /** Tells packs apart, in every JVM. */
  public long fingerprint() {
    long hash = 0;
    for (Member member : members) {
      hash =
          31 * hash
              + Arrays.deepHashCode(new Object[] {member.entries(), member.right(), member.at()});
    }
    return hash;
  }
}
