package io.proxark.testing;

import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.yarn.conf.YarnConfiguration;
import org.apache.hadoop.yarn.server.MiniYARNCluster;

/** Runs HDFS and YARN on loopback until its standard input is closed. */
public final class MiniCluster {
  private static final String LOOPBACK = "127.0.0.1";

  private MiniCluster() {}

  /** The one argument is a folder for the cluster's data, which also serves as HADOOP_CONF_DIR. */
  public static void main(String[] args) throws Exception {
    Path folder = Path.of(args[0]);
    System.setProperty("test.build.data", folder.toString());
    Configuration settings = settings(folder);
    try (MiniDFSCluster hdfs = new MiniDFSCluster.Builder(settings).numDataNodes(1).build();
        MiniYARNCluster yarn = new MiniYARNCluster("proxark", 1, 1, 1)) {
      hdfs.waitActive();
      yarn.init(settings);
      yarn.start();
      yarn.waitForNodeManagersToConnect(60_000);
      Configuration client = new Configuration(false);
      for (String key :
          new String[] {
            "fs.defaultFS",
            YarnConfiguration.RM_ADDRESS,
            YarnConfiguration.RM_SCHEDULER_ADDRESS,
            YarnConfiguration.RM_WEBAPP_ADDRESS
          }) {
        client.set(key, yarn.getConfig().get(key));
      }
      client.set("dfs.replication", "1");
      try (OutputStream out = Files.newOutputStream(folder.resolve("core-site.xml"))) {
        client.writeXml(out);
      }
      Files.copy(folder.resolve("core-site.xml"), folder.resolve("yarn-site.xml"));
      System.out.println("cluster is ready");
      System.in.transferTo(OutputStream.nullOutputStream());
    }
    System.exit(0);
  }

  private static Configuration settings(Path folder) {
    Configuration settings = new YarnConfiguration();
    settings.set(MiniDFSCluster.HDFS_MINIDFS_BASEDIR, folder.resolve("hdfs").toString());
    for (String host :
        new String[] {
          "yarn.resourcemanager.hostname",
          "yarn.resourcemanager.bind-host",
          "yarn.nodemanager.hostname",
          "yarn.nodemanager.bind-host"
        }) {
      settings.set(host, LOOPBACK);
    }
    settings.setBoolean(YarnConfiguration.NM_PMEM_CHECK_ENABLED, false);
    settings.setBoolean(YarnConfiguration.NM_VMEM_CHECK_ENABLED, false);
    settings.setBoolean(YarnConfiguration.NM_DISK_HEALTH_CHECK_ENABLE, false);
    settings.setInt(YarnConfiguration.YARN_MINICLUSTER_NM_PMEM_MB, 8192);
    settings.set("yarn.scheduler.capacity.root.queues", "default");
    settings.set("yarn.scheduler.capacity.root.default.capacity", "100");
    settings.set("yarn.scheduler.capacity.maximum-am-resource-percent", "1");
    return settings;
  }
}
