package io.proxark.control;

/**
 * A solve at a glance: its status, its convergence, where its time went, and a picture of its
 * answer.
 *
 * @param html a whole page, which needs no network
 */
public record Report(String html) {
  /**
   * {@return the page in a frame, on one line, for a notebook; in Zeppelin, print it after {@code
   * %html}}
   */
  public String inline() {
    return "<iframe title=\"Proxark report\" style=\"width:100%;height:900px;border:0\" srcdoc=\""
        + html.replace("&", "&amp;").replace("\"", "&quot;").replace("\n", "&#10;")
        + "\"></iframe>";
  }

  @Override
  public String toString() {
    return "a report of " + html.length() + " characters";
  }
}
