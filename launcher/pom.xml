<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.coppice</groupId>
    <artifactId>coppice-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>coppice-launcher</artifactId>
  <description>The coppice command, the demo and the archive</description>

  <properties>
    <archive.skip>false</archive.skip>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.coppice</groupId>
      <artifactId>coppice-node</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.coppice</groupId>
      <artifactId>coppice-client-player</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.coppice</groupId>
      <artifactId>coppice-asdb</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.coppice</groupId>
      <artifactId>coppice-relay-node</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.coppice</groupId>
      <artifactId>coppice-simulator</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.coppice</groupId>
      <artifactId>coppice-source-node</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
    </dependency>
    <dependency>
      <groupId>com.google.code.gson</groupId>
      <artifactId>gson</artifactId>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-simple</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <!-- ./coppice compares the sources with this jar's time. -->
          <forceCreation>true</forceCreation>
          <archive>
            <manifest>
              <mainClass>org.coppice.launcher.Main</mainClass>
              <addClasspath>true</addClasspath>
            </manifest>
            <manifestEntries>
              <!-- Lets the node load the Vector API when it needs it, with no warning. -->
              <Add-Exports>java.base/jdk.internal.module</Add-Exports>
              <Enable-Native-Access>ALL-UNNAMED</Enable-Native-Access>
            </manifestEntries>
          </archive>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-assembly-plugin</artifactId>
        <configuration>
          <descriptors>
            <descriptor>src/main/archive/assembly.xml</descriptor>
          </descriptors>
          <appendAssemblyId>false</appendAssemblyId>
          <attach>false</attach>
          <tarLongFileMode>posix</tarLongFileMode>
        </configuration>
        <executions>
          <execution>
            <!-- The archive's content, unpacked: what ./coppice and the tests run. -->
            <id>folder</id>
            <phase>package</phase>
            <goals>
              <goal>single</goal>
            </goals>
            <configuration>
              <finalName>unpacked</finalName>
              <formats>dir</formats>
            </configuration>
          </execution>
          <execution>
            <id>archive</id>
            <phase>package</phase>
            <goals>
              <goal>single</goal>
            </goals>
            <configuration>
              <finalName>coppice-${project.version}</finalName>
              <formats>tar.gz</formats>
              <skipAssembly>${archive.skip}</skipAssembly>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-antrun-plugin</artifactId>
        <version>3.1.0</version>
        <executions>
          <execution>
            <!-- Checking this jar's signature slows every start, and keeps its classes out of the
                 class data archive. Only a JCE provider needs it, and we use none. -->
            <id>unsign</id>
            <phase>prepare-package</phase>
            <goals>
              <goal>run</goal>
            </goals>
            <configuration>
              <target>
                <delete dir="${project.build.directory}/unpacked"/>
                <basename property="bcprov" file="${org.bouncycastle:bcprov-jdk18on:jar}"/>
                <zip destfile="${project.build.directory}/unsigned/${bcprov}" level="1">
                  <zipfileset src="${org.bouncycastle:bcprov-jdk18on:jar}" includes="org/**,META-INF/LICENSE.md"/>
                </zip>
              </target>
            </configuration>
          </execution>
          <execution>
            <!-- The first run makes the class data archive. Better now than while someone waits. -->
            <id>first-run</id>
            <phase>package</phase>
            <goals>
              <goal>run</goal>
            </goals>
            <configuration>
              <target>
                <exec osfamily="unix" executable="${project.build.directory}/unpacked/coppice-${project.version}/bin/coppice" failonerror="true">
                  <arg value="--version"/>
                </exec>
              </target>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <configuration>
          <!-- These tests mostly wait for a stream to play. -->
          <forkCount>2</forkCount>
          <systemPropertyVariables>
            <coppice.home>${project.build.directory}/unpacked/coppice-${project.version}</coppice.home>
            <coppice.archive>${project.build.directory}/coppice-${project.version}.tar.gz</coppice.archive>
          </systemPropertyVariables>
        </configuration>
        <executions>
          <execution>
            <goals>
              <goal>integration-test</goal>
              <goal>verify</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <!-- target/bundle: the archive with its own Java, and on Debian a package of it. -->
      <id>bundle</id>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-antrun-plugin</artifactId>
            <executions>
              <execution>
                <id>bundle</id>
                <phase>package</phase>
                <goals>
                  <goal>run</goal>
                </goals>
                <configuration>
                  <target>
                    <exec executable="sh" dir="${project.build.directory}" failonerror="true">
                      <arg value="../src/main/bundle/make-bundle"/>
                      <arg value="${java.home}"/>
                      <arg value="${project.version}"/>
                    </exec>
                  </target>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
    <profile>
      <id>coverage</id>
      <!-- The report takes only the modules that are named directly. -->
      <dependencies>
        <dependency>
          <groupId>org.coppice</groupId>
          <artifactId>coppice-overlay</artifactId>
          <version>${project.version}</version>
        </dependency>
        <dependency>
          <groupId>org.coppice</groupId>
          <artifactId>coppice-container</artifactId>
          <version>${project.version}</version>
        </dependency>
        <dependency>
          <groupId>org.coppice</groupId>
          <artifactId>coppice-media</artifactId>
          <version>${project.version}</version>
        </dependency>
      </dependencies>
      <build>
        <plugins>
          <plugin>
            <groupId>org.jacoco</groupId>
            <artifactId>jacoco-maven-plugin</artifactId>
            <executions>
              <execution>
                <id>report</id>
                <phase>test</phase>
                <goals>
                  <goal>report-aggregate</goal>
                </goals>
                <configuration>
                  <includeCurrentProject>true</includeCurrentProject>
                  <title>Coppice</title>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
