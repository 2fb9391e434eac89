package io.proxark.internal.cli;

import static io.proxark.internal.check.Checks.require;

import io.proxark.control.Options;
import io.proxark.internal.apps.BlurKernels;
import io.proxark.internal.apps.DeblurModel;
import io.proxark.internal.apps.Picture;
import io.proxark.internal.apps.files.Pictures;
import io.proxark.internal.apps.files.Views;
import io.proxark.internal.check.Checks;
import io.proxark.internal.fit.Setting;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.text.NumberStyle;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code proxark deblur}. */
@Command(
    name = "deblur",
    description =
        "Restores a blurred or noisy image by total variation. Its default --tol is 1e-3.",
    footer = {
      "%nExample:",
      "  proxark deblur --image datasets/examples/camera-blurred.png --kernel disk:4 --mu 2000"
          + " --out out"
    })
final class DeblurCommand extends ModelCommand {
  @Option(
      names = "--image",
      required = true,
      paramLabel = "FILE",
      description = "Grey or colour, with 8 or 16 bits.")
  String image = "";

  @Option(
      names = "--kernel",
      paramLabel = "KERNEL",
      description =
          "disk:RADIUS, gaussian:DEVIATION, or a matrix file. Without it, only noise is removed.")
  @Nullable String kernel;

  @Option(
      names = "--mu",
      required = true,
      paramLabel = "MU",
      description = "How closely to follow the image: about 10 to denoise, and 1000 to deblur.")
  double mu;

  @Option(names = "--periodic", description = "Let the edges wrap around, as in the paper.")
  boolean periodic;

  @Override
  Options options() {
    return !method.settings().settings().has(Setting.TOL)
        ? super.options().withTolerance(DeblurModel.TOLERANCE)
        : super.options();
  }

  @Override
  int run(Job job) {
    Checks.positive("--mu", mu);
    DenseMatrix blur = kernel == null ? BlurKernels.none() : kernel(job, kernel);
    Picture given = Pictures.read(job.storage(), image);
    return solve(
        job,
        new DeblurModel(given, blur, mu, periodic),
        restored -> Views.deblur(given, restored),
        (solved, restored, result) ->
            job.folder().bytes("image.png", out -> Pictures.writePng(restored, out)));
  }

  private static DenseMatrix kernel(Job job, String given) {
    Matcher named = Pattern.compile("(\\w\\w+):(?!/)(.*)").matcher(given);
    if (!named.matches()) {
      DenseMatrix cells = matrix(job, given, new FormatOptions(), false).dense();
      return from(given, () -> BlurKernels.normalized(cells));
    }
    double size = NumberStyle.PLAIN.parse(named.group(2));
    require(
        size > 0 && named.group(1).matches("disk|gaussian"),
        "--kernel must be such as disk:7 or gaussian:2, or a file, but is '{}'",
        given);
    return named.group(1).equals("disk") ? BlurKernels.disk(size) : BlurKernels.gaussian(size);
  }
}
