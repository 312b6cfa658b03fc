<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.dhash</groupId>
    <artifactId>dhash-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>dhash-stress</artifactId>

  <properties>
    <byte-buddy.version>1.18.17</byte-buddy.version>
    <jcstress.version>0.16</jcstress.version>
    <!-- The checking mode rewrites classes in the JVM of the tests. -->
    <!-- Lincheck reads the fields of all that a map can reach, the JDK's comparators too. -->
    <test.jvm.flags>-XX:+EnableDynamicAgentLoading -Djdk.attach.allowAttachSelf=true --add-opens=java.base/java.util=ALL-UNNAMED ${soak.jvm.flags}</test.jvm.flags>
    <soak.jvm.flags/>
    <!-- Less "classfile": Byte Buddy carries annotations whose classes it does not ship. -->
    <javac.lint>-Xlint:all,-requires-automatic,-requires-transitive-automatic,-processing,-classfile</javac.lint>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.dhash</groupId>
      <artifactId>dhash</artifactId>
      <version>${project.version}</version>
    </dependency>

    <dependency>
      <groupId>org.awaitility</groupId>
      <artifactId>awaitility</artifactId>
      <version>4.4.0</version>
      <scope>test</scope>
    </dependency>

    <dependency>
      <groupId>org.openjdk.jcstress</groupId>
      <artifactId>jcstress-core</artifactId>
      <version>${jcstress.version}</version>
    </dependency>
    <dependency>
      <groupId>net.bytebuddy</groupId>
      <artifactId>byte-buddy</artifactId>
      <version>${byte-buddy.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>net.bytebuddy</groupId>
      <artifactId>byte-buddy-agent</artifactId>
      <version>${byte-buddy.version}</version>
      <scope>test</scope>
    </dependency>

    <dependency>
      <groupId>org.jetbrains.lincheck</groupId>
      <artifactId>lincheck</artifactId>
      <version>3.7</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.junit.platform</groupId>
      <artifactId>junit-platform-launcher</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <configuration>
          <annotationProcessorPaths combine.children="append">
            <path>
              <groupId>org.openjdk.jcstress</groupId>
              <artifactId>jcstress-core</artifactId>
              <version>${jcstress.version}</version>
            </path>
          </annotationProcessorPaths>
        </configuration>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- For a whole run: two classes at a time, and then jcstress, which needs both cores. -->
    <profile>
      <id>paired</id>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-surefire-plugin</artifactId>
            <executions>
              <execution>
                <id>default-test</id>
                <configuration>
                  <forkCount>2</forkCount>
                  <excludes>
                    <exclude>**/*$*</exclude>
                    <exclude>**/JcstressTest.java</exclude>
                  </excludes>
                </configuration>
              </execution>
              <execution>
                <id>jcstress</id>
                <goals>
                  <goal>test</goal>
                </goals>
                <configuration>
                  <includes>
                    <include>**/JcstressTest.java</include>
                  </includes>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
