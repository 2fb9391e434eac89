import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.proxark.fit.FitSpec;
import io.proxark.internal.cli.Main;
import io.proxark.score.Scorer;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** For test_formula.py: fits each kind of model in a folder's kinds.json by command and from Java. */
public class EveryInterface {
  public static void main(String[] args) throws Exception {
    ObjectMapper json = new ObjectMapper();
    try (SparkSession spark =
        SparkSession.builder().master("local[2]").config("spark.ui.enabled", false).config("spark.log.level", "ERROR").getOrCreate()) {
      for (JsonNode kind : json.readTree(Path.of(args[0], "kinds.json").toFile())) {
        Path folder = Path.of(args[0], kind.get("name").asText());
        String data = kind.get("data").asText();
        List<String> fit = new ArrayList<>(List.of("fit", "--data", data));
        kind.get("options")
            .fields()
            .forEachRemaining(
                option -> fit.add("--" + option.getKey().replaceAll("_$", "").replace('_', '-') + "=" + option.getValue().asText()));
        run(fit, folder.resolve("command"));
        Dataset<Row> rows = spark.read().option("header", true).option("inferSchema", true).csv(data);
        FitSpec stated = FitSpec.fromJson(kind.get("options").toString());
        FitSpec.fromJson(stated.toJson()).fit(rows).save(folder.resolve("java").toString(), false);
        double[] times = json.convertValue(kind.get("times"), double[].class);
        for (String model : List.of("command", "java")) {
          List<String> predict = new ArrayList<>(List.of("predict", "--data", data, "--model", folder.resolve(model).toString()));
          kind.get("times").forEach(time -> predict.add("--times=" + time));
          run(predict, folder.resolve(model.equals("java") ? "of-java" : "predictions"));
        }
        Scorer scorer = Scorer.load(folder.resolve("java"));
        List<Map<String, Object>> scores = new ArrayList<>();
        for (Row row : rows.collectAsList()) {
          Map<String, Object> values = new HashMap<>();
          scorer.columns().forEach(column -> values.put(column, row.getAs(column)));
          scores.add(scorer.score(values, times));
        }
        json.writeValue(folder.resolve("scorer.json").toFile(), scores);
      }
    }
  }

  private static void run(List<String> words, Path out) {
    words.add("--out=" + out);
    if (Main.run(new PrintWriter(System.out), new PrintWriter(System.err), words.toArray(String[]::new)) != 0) {
      throw new IllegalStateException("this failed: " + words);
    }
  }
}
