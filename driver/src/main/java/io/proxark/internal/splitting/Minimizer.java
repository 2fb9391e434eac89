package io.proxark.internal.splitting;

import java.util.List;

/** What a part answers to a subproblem: x̃_i, ũ_i = A_i x̃_i, and a subgradient of f_i at x̃_i. */
public record Minimizer(Vec x, Vec u, Vec subgradient) {
  public static List<Vec> points(List<Minimizer> answers) {
    return answers.stream().map(Minimizer::x).toList();
  }

  public static List<Vec> images(List<Minimizer> answers) {
    return answers.stream().map(Minimizer::u).toList();
  }
}
