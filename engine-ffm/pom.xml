<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.amphib</groupId>
    <artifactId>amphib-parent</artifactId>
    <version>1.0.0</version>
  </parent>
  <artifactId>engine-ffm</artifactId>
  <description>The library: builds, maps and searches indexes.</description>

  <dependencies>
    <dependency>
      <groupId>org.agrona</groupId>
      <artifactId>agrona</artifactId>
      <version>2.6.0</version>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <version>1.5.1</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-nop</artifactId>
      <version>2.0.20</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <executions>
          <execution>
            <id>simd-256</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <argLine>${test.jvm} -XX:+IgnoreUnrecognizedVMOptions -XX:UseAVX=2</argLine>
              <groups>every-width</groups>
              <reportNameSuffix>simd-256</reportNameSuffix>
            </configuration>
          </execution>
          <execution>
            <id>simd-128</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <argLine>${test.jvm} -XX:MaxVectorSize=16</argLine>
              <groups>every-width</groups>
              <reportNameSuffix>simd-128</reportNameSuffix>
            </configuration>
          </execution>
          <execution>
            <id>scalar</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <argLine>-Xmx1g</argLine>
              <groups>every-width</groups>
              <reportNameSuffix>scalar</reportNameSuffix>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
