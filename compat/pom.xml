<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.dhash</groupId>
    <artifactId>dhash-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>dhash-compat</artifactId>

  <properties>
    <!-- Less "classfile": japicmp's classes name annotations that it does not depend on. -->
    <javac.lint>-Xlint:all,-processing,-classfile</javac.lint>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.dhash</groupId>
      <artifactId>dhash</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>com.github.siom79.japicmp</groupId>
      <artifactId>japicmp</artifactId>
      <version>0.27.0</version>
    </dependency>
  </dependencies>
</project>
