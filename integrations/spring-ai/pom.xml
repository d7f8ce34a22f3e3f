<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.amphib</groupId>
    <artifactId>amphib-parent</artifactId>
    <version>1.0.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>
  <artifactId>amphib-spring-ai</artifactId>
  <description>A Spring AI vector store in a folder, with auto-configuration for Spring Boot.</description>

  <properties>
    <spring-ai.version>2.0.2</spring-ai.version>
    <spring-boot.version>4.2.0</spring-boot.version>
    <api.packages>integrations/spring-ai=dev.amphib.springai</api.packages>
    <api.listing>integrations/spring-ai/public-api.txt</api.listing>
    <api.test>${maven.multiModuleProjectDirectory}/api-test</api.test>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.amphib</groupId>
      <artifactId>amphib-micrometer</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.springframework.boot</groupId>
      <artifactId>spring-boot-autoconfigure</artifactId>
      <version>${spring-boot.version}</version>
    </dependency>
    <dependency>
      <groupId>org.springframework.ai</groupId>
      <artifactId>spring-ai-vector-store</artifactId>
      <version>${spring-ai.version}</version>
    </dependency>
    <dependency>
      <groupId>org.springframework.boot</groupId>
      <artifactId>spring-boot-starter-actuator</artifactId>
      <version>${spring-boot.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.springframework.ai</groupId>
      <artifactId>spring-ai-test</artifactId>
      <version>${spring-ai.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
