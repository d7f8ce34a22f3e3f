<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.amphib</groupId>
    <artifactId>amphib-parent</artifactId>
    <version>1.0.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>
  <artifactId>amphib-micrometer</artifactId>
  <description>Micrometer meters for an index or a catalogue.</description>

  <properties>
    <micrometer.version>1.18.0</micrometer.version>
    <api.packages>integrations/micrometer=dev.amphib.micrometer</api.packages>
    <api.listing>integrations/micrometer/public-api.txt</api.listing>
    <api.test>${maven.multiModuleProjectDirectory}/api-test</api.test>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.amphib</groupId>
      <artifactId>engine-ffm</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.micrometer</groupId>
      <artifactId>micrometer-core</artifactId>
      <version>${micrometer.version}</version>
    </dependency>
    <dependency>
      <groupId>io.micrometer</groupId>
      <artifactId>micrometer-registry-prometheus</artifactId>
      <version>${micrometer.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
