<testsuites name="pytest tests"><testsuite name="pytest" tests="1" time="20" timestamp="2026-01-01T10:00:00"><testcase classname="tests.test_02" name="test_it" time="20"/></testsuite></testsuites>
