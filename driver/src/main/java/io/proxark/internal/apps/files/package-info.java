/** The file formats of the applications: MPS and images. */
package io.proxark.internal.apps.files;
