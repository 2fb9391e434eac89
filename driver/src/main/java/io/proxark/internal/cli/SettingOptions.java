package io.proxark.internal.cli;

import io.proxark.internal.fit.Setting;
import io.proxark.internal.fit.Settings;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Spec;

/** Gives a command some options of the table of {@link Setting}s. */
abstract class SettingOptions {
  private final Map<Setting, OptionSpec> options = new EnumMap<>(Setting.class);

  /** Those that state a fit. */
  static final class OfModel extends SettingOptions {
    @Spec
    void addTo(CommandSpec command) {
      add(Setting.OF_MODEL, command);
    }
  }

  final void add(Set<Setting> settings, CommandSpec command) {
    for (Setting setting : settings) {
      OptionSpec.Builder option =
          OptionSpec.builder(setting.option()).description(setting.description());
      switch (setting.kind()) {
        case TEXT -> option.type(String.class);
        case NUMBER -> option.type(Double.class);
        case COUNT -> option.type(Integer.class);
        case SEED -> option.type(Long.class);
        case FLAG -> option.type(boolean.class).initialValue(false);
        case TEXTS -> option.type(List.class).auxiliaryTypes(String.class).splitRegex(",");
        case NUMBERS -> option.type(List.class).auxiliaryTypes(Double.class).splitRegex(",");
        case REPEATED -> option.type(List.class).auxiliaryTypes(String.class);
      }
      if (setting == Setting.PARAM) {
        // Checkpoints know it in this form.
        option.type(Map.class).auxiliaryTypes(String.class, String.class);
      }
      if (!setting.label().isEmpty()) {
        option.paramLabel(setting.label());
      }
      if (!setting.choices().isEmpty()) {
        option.completionCandidates(setting.choices());
      }
      options.put(setting, option.build());
      command.addOption(options.get(setting));
    }
  }

  /** Some settings, with those that the command was given. */
  final Settings over(Settings base) {
    Settings all = base;
    for (Map.Entry<Setting, OptionSpec> option : options.entrySet()) {
      all = all.with(option.getKey(), option.getValue().getValue());
    }
    return all;
  }
}
