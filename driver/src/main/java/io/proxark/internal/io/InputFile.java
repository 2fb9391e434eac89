package io.proxark.internal.io;

import java.io.Serializable;

/**
 * A file to read.
 *
 * @param name as the user would recognize it, for messages
 * @param uri in full, for executors
 */
public record InputFile(String name, String uri, long length) implements Serializable {}
