<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.dhash</groupId>
    <artifactId>dhash-parent</artifactId>
    <version>0.1.0</version>
    <relativePath>../.mvn/parent.xml</relativePath>
  </parent>

  <artifactId>dhash-bench</artifactId>

  <dependencies>
    <dependency>
      <groupId>io.dhash</groupId>
      <artifactId>dhash</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
