<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.proxark</groupId>
    <artifactId>proxark-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>proxark-scorer</artifactId>
  <description>Formulas, terms and stored models: all that it takes to score a row without Spark</description>

  <dependencies>
    <!-- The oldest versions that it must run with, which are those of Spark 3.5. -->
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-databind</artifactId>
      <version>2.15.2</version>
    </dependency>
    <dependency>
      <groupId>com.univocity</groupId>
      <artifactId>univocity-parsers</artifactId>
      <version>2.9.1</version>
    </dependency>
  </dependencies>

  <build>
    <finalName>proxark-scorer</finalName>
  </build>
</project>
