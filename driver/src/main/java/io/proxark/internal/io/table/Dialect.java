package io.proxark.internal.io.table;

import io.proxark.internal.text.NumberStyle;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a delimited file is laid out.
 *
 * @param preamble how many records with content come before the header or the first row
 * @param header the header's cells as written; null if there is none
 * @param headBytes where the first row starts, at the latest
 * @param cellsPerByte in the rows that were sampled
 * @param multiline whether a quoted cell was seen to span lines
 * @param findings what is not the default, in words
 * @param doubts what had to be guessed, in words
 */
public record Dialect(
    char separator,
    NumberStyle numbers,
    int preamble,
    @Nullable List<String> header,
    List<Table.Column> columns,
    long headBytes,
    double cellsPerByte,
    boolean multiline,
    List<String> findings,
    List<String> doubts)
    implements Serializable {}
