/** Maximum inner product search on a memory-mapped Metric-Amphibious Graph. */
module dev.amphib {
    requires org.agrona;
    requires static jdk.incubator.vector;
    requires static jdk.jfr;
    requires static jdk.management;
    requires static org.jspecify;

    exports dev.amphib;
}
