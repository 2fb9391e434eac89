/** Files on any Hadoop file system: lines of text in, and whole folders of results out. */
package io.proxark.internal.io;
