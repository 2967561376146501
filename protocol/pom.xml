<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.matinee</groupId>
    <artifactId>matinee</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>matinee-protocol</artifactId>
  <description>What servers say: messages, their codec, and a state machine for each role.</description>

  <dependencies>
    <dependency>
      <groupId>dev.matinee</groupId>
      <artifactId>matinee-core</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>com.esotericsoftware</groupId>
      <artifactId>kryo</artifactId>
      <version>5.7.1</version>
    </dependency>
  </dependencies>
</project>
