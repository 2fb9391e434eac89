package io.proxark.internal.engine.spark;

import java.nio.ByteBuffer;
import org.apache.spark.Partition;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.network.util.JavaUtils;
import org.apache.spark.rdd.RDD;
import org.apache.spark.serializer.SerializerInstance;
import org.jspecify.annotations.Nullable;
import scala.collection.Iterator;
import scala.reflect.ClassTag;
import scala.reflect.ClassTag$;

/**
 * The user's RDD, as the parent of cached blocks. Spark writes and reads a whole lineage for each
 * job, query plans included, though a task that finds its block needs none of it. This one travels
 * as bytes that are written once, and read only to compute a partition.
 */
final class Lineage<T> extends RDD<T> {
  private static final long serialVersionUID = 1L;
  private static final ClassTag<RDD<?>> ANY_RDD = ClassTag$.MODULE$.apply(RDD.class);

  /** Only a stand-in has them. Its own source is empty. */
  private final byte @Nullable [] bytes;

  private final RDD<T> source;
  private transient volatile boolean sent;
  private transient volatile @Nullable Lineage<T> standIn;

  private Lineage(RDD<T> source, byte @Nullable [] bytes) {
    super(source, source.elementClassTag());
    this.source = source;
    this.bytes = bytes;
  }

  static <T> JavaRDD<T> of(JavaRDD<T> source) {
    return new Lineage<>(source.rdd(), null).toJavaRDD();
  }

  private static SerializerInstance serializer() {
    return SparkEnv.get().closureSerializer().newInstance();
  }

  @Override
  public Partition[] getPartitions() {
    return source.partitions();
  }

  @Override
  @SuppressWarnings("unchecked")
  public Iterator<T> compute(Partition partition, TaskContext context) {
    RDD<T> own =
        bytes == null ? source : (RDD<T>) serializer().deserialize(ByteBuffer.wrap(bytes), ANY_RDD);
    return own.iterator(partition, context);
  }

  /** The first job sends the source as it is, since Spark may checkpoint it after that job. */
  private Object writeReplace() {
    boolean first = !sent;
    sent = true;
    if (bytes == null && standIn == null && !first) {
      standIn =
          new Lineage<>(
              context().emptyRDD(elementClassTag()),
              JavaUtils.bufferToArray(serializer().serialize(source, ANY_RDD)));
    }
    return standIn == null ? this : standIn;
  }
}
