package io.proxark.internal.apps.files;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.apps.Picture;
import io.proxark.internal.check.Checks;
import io.proxark.internal.io.InputFile;
import io.proxark.internal.io.Storage;
import io.proxark.internal.linalg.Vectors;
import io.proxark.spi.InvalidInputException;
import java.awt.Transparency;
import java.awt.color.ColorSpace;
import java.awt.image.BufferedImage;
import java.awt.image.ColorModel;
import java.awt.image.ComponentColorModel;
import java.awt.image.DataBuffer;
import java.awt.image.IndexColorModel;
import java.awt.image.WritableRaster;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Iterator;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.stream.ImageInputStream;
import javax.imageio.stream.MemoryCacheImageInputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;

/** Reads and writes images. Samples are taken as stored, with no conversion of gamma. */
public final class Pictures {
  public static final long MOST_PIXELS = 100_000_000;

  private static final int BITMAP_HEADER_BYTES = 38;

  private Pictures() {}

  public static Picture read(Storage storage, String location) {
    InputFile file = storage.file(location);
    checkBitmap(file, storage.head(file, BITMAP_HEADER_BYTES));
    try (InputStream bytes = storage.open(file, 0);
        ImageInputStream in = new MemoryCacheImageInputStream(bytes)) {
      Iterator<ImageReader> readers = ImageIO.getImageReaders(in);
      require(readers.hasNext(), "{} is not a PNG, JPEG, TIFF, BMP or GIF image", location);
      ImageReader reader = readers.next();
      reader.setInput(in);
      long pixels = (long) reader.getWidth(0) * reader.getHeight(0);
      require(
          pixels <= MOST_PIXELS,
          "{} has {} pixels, and the limit is {}",
          location,
          pixels,
          MOST_PIXELS);
      Checks.fitsInMemory(location + ", with " + pixels + " pixels,", 70.0 * pixels);
      return of(reader.read(0));
    } catch (InvalidInputException e) {
      throw e;
    } catch (IOException | RuntimeException | OutOfMemoryError e) {
      // The pixels fit, so a decoder that wants more has trusted some other size in the file.
      throw Checks.invalid("{} is a damaged image: {}", location, e.getMessage());
    }
  }

  /**
   * The JDK's decoder allocates whatever a compressed BMP declares, and whatever image it wraps.
   */
  private static void checkBitmap(InputFile file, byte[] head) {
    ByteBuffer fields = ByteBuffer.wrap(head).order(java.nio.ByteOrder.LITTLE_ENDIAN);
    if (head.length == BITMAP_HEADER_BYTES
        && head[0] == 'B'
        && head[1] == 'M'
        && fields.getInt(14) > 12) {
      int compression = fields.getInt(30);
      require(
          compression != 4 && compression != 5,
          "{} is a BMP that wraps a JPEG or a PNG. Save it as PNG",
          file.name());
      long declared =
          Math.max(
              Integer.toUnsignedLong(fields.getInt(2)), Integer.toUnsignedLong(fields.getInt(34)));
      require(
          compression == 0 || declared <= file.length(),
          "{} is a damaged image: it declares {} bytes, but has {}",
          file.name(),
          declared,
          file.length());
    }
  }

  public static Picture of(BufferedImage image) {
    ColorModel colours = image.getColorModel();
    int type = colours.getColorSpace().getType();
    boolean raw =
        colours instanceof ComponentColorModel
            && !colours.isAlphaPremultiplied()
            && (type == ColorSpace.TYPE_GRAY || type == ColorSpace.TYPE_RGB);
    int height = image.getHeight();
    int width = image.getWidth();
    int channels =
        type == ColorSpace.TYPE_GRAY
                || (colours instanceof IndexColorModel palette && isGrey(palette))
            ? 1
            : 3;
    boolean floating =
        colours.getTransferType() == DataBuffer.TYPE_FLOAT
            || colours.getTransferType() == DataBuffer.TYPE_DOUBLE;
    double[] samples = new double[channels * height * width];
    double[] alpha = new double[colours.hasAlpha() ? height * width : 0];
    for (int c = 0; c < channels + (colours.hasAlpha() ? 1 : 0); c++) {
      double full = !raw ? 255 : floating ? 1 : Math.pow(2, colours.getComponentSize(c)) - 1;
      int shift = c == channels ? 24 : 16 - 8 * c;
      for (int k = 0; k < height * width; k++) {
        double sample =
            raw
                ? image.getRaster().getSampleDouble(k % width, k / width, c)
                : image.getRGB(k % width, k / width) >> shift & 255;
        (c < channels ? samples : alpha)[c % channels * height * width + k] = sample / full;
      }
    }
    return new Picture(
        height,
        width,
        channels,
        Checks.finite("the image", samples),
        alpha,
        raw && colours.getComponentSize(0) > 8);
  }

  private static boolean isGrey(IndexColorModel palette) {
    return IntStream.range(0, palette.getMapSize())
        .allMatch(
            k ->
                palette.getRed(k) == palette.getGreen(k)
                    && palette.getRed(k) == palette.getBlue(k));
  }

  /** Clipped to the scale, and rounded to the picture's depth. */
  public static BufferedImage toImage(Picture picture) {
    boolean translucent = picture.alpha().length > 0;
    ColorModel colours =
        new ComponentColorModel(
            ColorSpace.getInstance(
                picture.channels() == 1 ? ColorSpace.CS_GRAY : ColorSpace.CS_sRGB),
            translucent,
            false,
            translucent ? Transparency.TRANSLUCENT : Transparency.OPAQUE,
            picture.sixteenBits() ? DataBuffer.TYPE_USHORT : DataBuffer.TYPE_BYTE);
    WritableRaster raster =
        colours.createCompatibleWritableRaster(picture.width(), picture.height());
    double[] all = Vectors.concat(picture.samples(), picture.alpha());
    int pixels = picture.height() * picture.width();
    for (int k = 0; k < all.length; k++) {
      long level = Math.round(Vectors.clamp(all[k], 0, 1) * (picture.sixteenBits() ? 65_535 : 255));
      raster.setSample(k % picture.width(), k % pixels / picture.width(), k / pixels, (int) level);
    }
    return new BufferedImage(colours, raster, false, null);
  }

  public static void writePng(Picture picture, OutputStream out) throws IOException {
    try (MemoryCacheImageOutputStream buffered = new MemoryCacheImageOutputStream(out)) {
      ImageIO.write(toImage(picture), "png", buffered);
    }
  }
}
