package io.proxark.internal.frames;

import java.io.Serializable;
import java.lang.reflect.Constructor;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.objects.Invoke;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.ObjectType;
import org.jspecify.annotations.Nullable;

/**
 * A function of a struct that a query's generated code calls. Unlike a UDF, it takes and gives
 * Spark's internal values, so that no row is converted.
 */
interface RowFunction extends Function<InternalRow, @Nullable Object>, Serializable {
  DataType type();

  /** By reflection, since Spark 4 has moved the ways between a column and its expression. */
  default Column on(Column struct) {
    try {
      if (Arrays.stream(Column.class.getMethods()).anyMatch(own -> own.getName().equals("expr"))) {
        return new Column(call(struct.expr()));
      }
      Class<?> ways = Class.forName("org.apache.spark.sql.classic.ExpressionUtils");
      Expression row = (Expression) ways.getMethod("expression", Column.class).invoke(null, struct);
      return (Column) ways.getMethod("column", Expression.class).invoke(null, call(row));
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("this Spark makes no column of a call", e);
    }
  }

  /** Releases differ in the later arguments, which keep their defaults. */
  private Expression call(Expression row) throws ReflectiveOperationException {
    Object[] given = {
      new Literal(this, new ObjectType(Function.class)),
      "apply",
      type(),
      scala.Option.apply(row).toList()
    };
    Constructor<?> make =
        Collections.max(
            List.of(Invoke.class.getConstructors()),
            Comparator.comparingInt(Constructor::getParameterCount));
    Object[] arguments = Arrays.copyOf(given, make.getParameterCount());
    for (int k = given.length; k < arguments.length; k++) {
      arguments[k] = Invoke.class.getMethod("$lessinit$greater$default$" + (k + 1)).invoke(null);
    }
    return (Expression) make.newInstance(arguments);
  }
}
