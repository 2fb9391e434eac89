package io.proxark.internal.io.table;

import java.io.Serializable;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.Partition;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.PartitionCoalescer;
import org.apache.spark.rdd.PartitionGroup;
import org.apache.spark.rdd.RDD;
import scala.Option;

/**
 * Joins neighbouring partitions. Spark's own coalescing groups them by where they are cached, which
 * would make the order of rows, and so the folds and the rounding, differ from run to run.
 */
final class InOrder implements InvocationHandler, Serializable {
  private static final long serialVersionUID = 1L;

  static <T> JavaRDD<T> coalesce(JavaRDD<T> rdd, int partitions) {
    return rdd.rdd().coalesce(partitions, false, Option.apply(coalescer()), null).toJavaRDD();
  }

  /** A proxy, since Spark 3 demands scala.Serializable, which Scala 2.13 no longer has. */
  private static PartitionCoalescer coalescer() {
    List<Class<?>> types = new ArrayList<>(List.of(PartitionCoalescer.class));
    Arrays.stream(Option.class.getInterfaces())
        .filter(type -> type.getSimpleName().equals("Serializable"))
        .forEach(types::add);
    return (PartitionCoalescer)
        Proxy.newProxyInstance(
            InOrder.class.getClassLoader(), types.toArray(Class<?>[]::new), new InOrder());
  }

  @Override
  public Object invoke(Object proxy, java.lang.reflect.Method method, Object[] arguments)
      throws ReflectiveOperationException {
    return method.getName().equals("coalesce")
        ? groups((Integer) arguments[0], (RDD<?>) arguments[1])
        : method.invoke(this, arguments);
  }

  private static PartitionGroup[] groups(int count, RDD<?> parent) {
    PartitionGroup[] groups = new PartitionGroup[count];
    Arrays.setAll(groups, k -> new PartitionGroup(Option.empty()));
    Partition[] partitions = parent.partitions();
    for (int p = 0; p < partitions.length; p++) {
      append(groups[(int) ((long) p * count / partitions.length)].partitions(), partitions[p]);
    }
    return groups;
  }

  /** By reflection, since the method's signature differs between Scala 2.12 and 2.13. */
  private static void append(Object buffer, Partition partition) {
    try {
      buffer.getClass().getMethod("$plus$eq", Object.class).invoke(buffer, partition);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("Scala's ArrayBuffer has no +=", e);
    }
  }
}
