package io.proxark.internal.cli;

import io.proxark.control.Options;
import io.proxark.internal.fit.MethodSettings;
import io.proxark.internal.fit.Setting;
import io.proxark.internal.fit.Settings;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** The options of every solving command: the method, and when to stop. */
final class MethodOptions extends SettingOptions {
  @Spec
  void addTo(CommandSpec command) {
    add(Setting.OF_METHOD, command);
  }

  MethodSettings settings() {
    return new MethodSettings(over(Settings.NONE));
  }

  Options toOptions() {
    return settings().over(Options.defaults());
  }
}
