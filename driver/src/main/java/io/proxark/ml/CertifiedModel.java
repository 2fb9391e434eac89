package io.proxark.ml;

import io.proxark.control.Progress;
import io.proxark.control.Status;
import java.util.List;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;

/** A model that knows how its fit ended, also after it was saved and loaded. */
public interface CertifiedModel extends Params {
  /** {@return the status and the certificate as JSON, which the fit sets} */
  default Param<String> certificateJson() {
    return new Param<>(
        this, "certificateJson", "the status and the certificate as JSON, which the fit sets");
  }

  /** {@return whether there is a certificate, which a model that MLlib fitted lacks} */
  default boolean hasCertificate() {
    return isSet(certificateJson());
  }

  /** {@return how the fit ended} */
  default Status status() {
    return StoredCertificate.of(this).status();
  }

  /** {@return the objective, the gap and the residuals, and what they cost} */
  default Progress certificate() {
    return StoredCertificate.of(this).last();
  }

  /** {@return what the fit warned of, such as a status that is not optimal} */
  default List<String> warnings() {
    return StoredCertificate.of(this).warnings();
  }
}
