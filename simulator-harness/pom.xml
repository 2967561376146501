<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.matinee</groupId>
    <artifactId>matinee</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>matinee-simulator-harness</artifactId>
  <description>Scenarios, workloads, traces, the virtual-time engine, the live driver and reports.</description>

  <dependencies>
    <!-- A scenario may set the serve keys, whose defaults are in this module. -->
    <dependency>
      <groupId>dev.matinee</groupId>
      <artifactId>matinee-proxy</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.lindstrom</groupId>
      <artifactId>m3u8-parser</artifactId>
      <version>0.24</version>
    </dependency>
    <!-- The parser's classes carry these annotations, without which the compiler warns. -->
    <dependency>
      <groupId>org.immutables</groupId>
      <artifactId>value-annotations</artifactId>
      <version>2.10.1</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>de.siegmar</groupId>
      <artifactId>fastcsv</artifactId>
      <version>4.4.0</version>
    </dependency>
    <!-- The statistics library would bring an older one, which shuffles differently and so changes results. -->
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-rng-sampling</artifactId>
      <version>1.7</version>
    </dependency>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-statistics-distribution</artifactId>
      <version>1.3</version>
    </dependency>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-compress</artifactId>
      <version>1.28.0</version>
    </dependency>
    <dependency>
      <groupId>commons-io</groupId>
      <artifactId>commons-io</artifactId>
      <version>2.20.0</version>
    </dependency>
    <dependency>
      <groupId>org.jgrapht</groupId>
      <artifactId>jgrapht-io</artifactId>
      <version>1.5.3</version>
    </dependency>
    <dependency>
      <groupId>org.hdrhistogram</groupId>
      <artifactId>HdrHistogram</artifactId>
      <version>2.2.2</version>
    </dependency>
    <dependency>
      <groupId>org.tukaani</groupId>
      <artifactId>xz</artifactId>
      <version>1.12</version>
    </dependency>
    <dependency>
      <groupId>com.github.luben</groupId>
      <artifactId>zstd-jni</artifactId>
      <version>1.6.0-1</version>
    </dependency>
    <dependency>
      <groupId>io.github.java-diff-utils</groupId>
      <artifactId>java-diff-utils</artifactId>
      <version>4.18</version>
    </dependency>
  </dependencies>

  <build>
    <resources>
      <resource>
        <directory>src/main/resources</directory>
      </resource>
      <!-- So that "matinee papers" needs nothing but the jar. -->
      <resource>
        <directory>../conf</directory>
        <targetPath>matinee/conf</targetPath>
      </resource>
    </resources>
  </build>

  <profiles>
    <!--
      Mutation testing of the protocol module. It runs from here, because scripts, runs and chaos are most of that
      module's tests. docs/chaos.md has the commands.
    -->
    <profile>
      <id>mutation</id>
      <properties>
        <mutation.classes>dev.matinee.protocol.*</mutation.classes>
        <mutation.tests>
          dev.matinee.protocol.*Test,*.ProtocolScriptsTest,*.PooledPlacementTest,*.PinnedRunsTest
        </mutation.tests>
      </properties>
      <!-- PIT mutates another module only if that is a direct dependency. -->
      <dependencies>
        <dependency>
          <groupId>dev.matinee</groupId>
          <artifactId>matinee-protocol</artifactId>
          <version>${project.version}</version>
        </dependency>
      </dependencies>
      <build>
        <plugins>
          <plugin>
            <groupId>org.pitest</groupId>
            <artifactId>pitest-maven</artifactId>
            <version>1.30.2</version>
            <dependencies>
              <dependency>
                <groupId>org.pitest</groupId>
                <artifactId>pitest-junit5-plugin</artifactId>
                <version>1.2.3</version>
              </dependency>
            </dependencies>
            <executions>
              <execution>
                <phase>test-compile</phase>
                <goals>
                  <goal>mutationCoverage</goal>
                </goals>
              </execution>
            </executions>
            <configuration>
              <crossModule>true</crossModule>
              <targetClasses>${mutation.classes}</targetClasses>
              <targetTests>${mutation.tests}</targetTests>
              <additionalClasspathElements>
                <element>${maven.multiModuleProjectDirectory}/protocol/target/test-classes</element>
              </additionalClasspathElements>
              <parseSurefireArgLine>false</parseSurefireArgLine>
              <jvmArgs>
                <arg>-XX:+UseSerialGC</arg>
                <arg>-XX:TieredStopAtLevel=1</arg>
                <arg>-Xmx1g</arg>
                <arg>-Dmatinee.root=${maven.multiModuleProjectDirectory}</arg>
                <arg>-Djqwik.database=</arg>
              </jvmArgs>
              <threads>2</threads>
              <!-- A mutant that times out counts as killed, so a busy machine must not cause a time-out. -->
              <timeoutConstant>10000</timeoutConstant>
              <outputFormats>HTML,XML</outputFormats>
            </configuration>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
