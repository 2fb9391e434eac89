package io.proxark.internal.engine.spark;

import io.proxark.internal.round.Round;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * The merged answers of some partitions.
 *
 * @param answer null if they hold no block
 * @param missing whether a partition lacked its registers, so that it could not answer
 * @param error the first complaint about the user's input
 */
record Reply<R>(@Nullable R answer, boolean missing, @Nullable String error)
    implements Serializable {
  static <R> Reply<R> merge(Iterable<byte[]> replies, Round.Merge<R> merge) {
    R sum = null;
    boolean missing = false;
    for (byte[] bytes : replies) {
      Reply<R> reply = Bytes.read(bytes);
      if (reply.error != null) {
        return reply;
      }
      missing |= reply.missing;
      if (reply.answer != null) {
        sum = sum == null ? reply.answer : merge.apply(sum, reply.answer);
      }
    }
    return new Reply<>(sum, missing, null);
  }
}
