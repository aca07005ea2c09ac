<?xml version="1.0" encoding="UTF-8"?>
<ESLA Version="1">
  <InformationSection>
    <ContractName>Chocolate Teapots</ContractName>
    <FormerName>Chocolate Kettles</FormerName>
    <Duration TimeZone="Europe/London" BillingMonth="from-start-day">
      <StartDate>2026-01-30</StartDate>
      <EndDate>2030-01-01</EndDate>
      <Renewal For="2 years" Notice="60 days" NoticeGiven="2029-12-01"/>
    </Duration>
  </InformationSection>
  <RoleSection>
    <Role Name="Customer">
      <RolePlayer MemberId="0011" IdCodeType="ZZ">
        <OrganizationName>Chocolate Teapots</OrganizationName>
        <Contact Type="MainContact">
          <Name>Web desk</Name>
          <Address>
            <AddressLine>1 Sample Street</AddressLine>
            <City>Exampleton</City>
            <State/>
            <Zip>EX1 1EX</Zip>
            <Country>Nowhere</Country>
          </Address>
          <EMail>desk@teapots.example</EMail>
          <Telephone>555-0111</Telephone>
          <Fax/>
        </Contact>
      </RolePlayer>
    </Role>
    <Role Name="Server">
      <RolePlayer MemberId="0099" IdCodeType="ZZ">
        <OrganizationName>Imaginary Hosting</OrganizationName>
        <Contact Type="MainContact">
          <Name>Accounts desk</Name>
          <Address>
            <AddressLine>99 Placeholder Park</AddressLine>
            <City>Exampleton</City>
            <State/>
            <Zip>EX1 1EX</Zip>
            <Country>Nowhere</Country>
          </Address>
          <EMail>desk@imaginary-hosting.example</EMail>
          <Telephone>555-0199</Telephone>
          <Fax/>
        </Contact>
      </RolePlayer>
    </Role>
  </RoleSection>
  <ServicesSection>
    <HTTPService Name="web" Grade="Gold">
      <ClusterAddress>127.0.0.1</ClusterAddress>
      <Port>18091</Port>
      <Host>teapots.example</Host>
      <Host>*.teapots.example</Host>
      <TLS>yes</TLS>
      <Priority>10</Priority>
      <BenchmarkValue Name="Webstone">125</BenchmarkValue>
      <Report Type="Emergency" Recipient="desk@teapots.example">
        <Interval>10 min</Interval>
      </Report>
      <Event Value="Initial">
        <ResourceList>
          <GuaranteedBandwidth>
            <GuaranteedValue>10 Mbit/s</GuaranteedValue>
            <Availability>
              <RunningInterval>5 min</RunningInterval>
              <SampleInterval>5 s</SampleInterval>
              <Limit>99.9%</Limit>
            </Availability>
          </GuaranteedBandwidth>
          <Storage>20 GB</Storage>
        </ResourceList>
      </Event>
      <Event Value="OfficeHours" Hold="2 min">
        <When Days="Mon-Thu" From="08:00" To="13:00" TimeZone="Asia/Tokyo" StartDate="2026-02-01" EndDate="2026-03-01"/>
        <Constraint>errorRate &gt; 0.1</Constraint>
        <ResourceList>
          <GuaranteedBandwidth>
            <GuaranteedValue>60 Mbit/s</GuaranteedValue>
            <Availability>
              <RunningInterval>5 min</RunningInterval>
              <SampleInterval>5 s</SampleInterval>
              <Limit>99.9%</Limit>
            </Availability>
          </GuaranteedBandwidth>
          <MaximumBandwidth>90 Mbit/s</MaximumBandwidth>
          <GuaranteedThroughput>
            <GuaranteedValue>200/s</GuaranteedValue>
            <Availability>
              <RunningInterval>5 min</RunningInterval>
              <SampleCount>60</SampleCount>
              <Limit>99.9%</Limit>
            </Availability>
          </GuaranteedThroughput>
          <MaximumThroughput>400/s</MaximumThroughput>
          <MaximumServiceTime>250ms</MaximumServiceTime>
          <Surge Normal="20/s" Limit="40/s" Within="200 ms" Percentile="90%" Penalty="0.02" Reward="0.01" Interval="1 min"/>
          <Storage>20 GB</Storage>
        </ResourceList>
      </Event>
      <Class Name="search" Priority="5" RunningInterval="1 min">
        <Match Path="/s" Method="GET" Host="teapots.example" Header="A: b" SOAPAction="c"/>
        <UserType Name="staff" Header="D" Priority="3"/>
        <ResponseTime Within="2 s" Percentile="90%" Importance="2" Reward="2" Penalty="2"/>
        <Reliability>98%</Reliability>
        <Uptime>97%</Uptime>
        <LongestOutage>2 min</LongestOutage>
      </Class>
      <Credit Each="5" PerHour="2" Limit="50%"/>
      <Sessions Requests="50" Rate="3/s" Wait="1.5 s" Charge="2" Penalty="3" PenaltyKind="flat" Timeout="10 min"/>
      <MonthlyUptime Target="99.95%" Measure="bad-minutes" MinimumRequests="100" ErrorShare="5%" ShortestOutage="3 min" InMaintenance="excluded" Cap="50%" Floor="2">
        <Tier Below="99.95%" Credit="10%"/>
        <Tier Below="99%" Credit="50%"/>
      </MonthlyUptime>
      <Maintenance Days="Sun" From="23:00" To="01:00" TimeZone="Asia/Tokyo"/>
      <Maintenance Date="2026-06-06" From="01:00" To="06:00"/>
      <TransferAllowance Included="2 TB" Direction="both" Per="10 GB" Rounding="up">
        <TransferBand Next="10 TB" Price="0.85"/>
        <TransferBand Price="0.60"/>
      </TransferAllowance>
      <RequestAllowance Included="3000000" Per="1000" Rounding="none">
        <RequestBand Next="5000000" Price="0.007"/>
        <RequestBand Price="0.005"/>
      </RequestAllowance>
    </HTTPService>
    <FTPService Name="ftp">
      <ClusterAddress>127.0.0.1</ClusterAddress>
      <Port>21</Port>
      <PassivePorts>40000-40001</PassivePorts>
      <Priority>2</Priority>
      <Event Value="Initial">
        <ResourceList>
          <Streams Bandwidth="1 MB/s" LongestStall="2 s"/>
        </ResourceList>
      </Event>
      <MonthlyUptime Target="99.5%" Measure="error-rate" ErrorInterval="10 min">
        <Steps After="1 h" Length="20 min" Credit="5%"/>
      </MonthlyUptime>
      <CommittedRate Bandwidth="100 Mbit/s" Price="1.50" Per="2 Mbit/s" Percentile="90%" Rounding="up"/>
    </FTPService>
    <BackupService Name="archive">
      <ClusterAddress>127.0.0.1</ClusterAddress>
      <Port>18092</Port>
      <Frequency>daily</Frequency>
      <Depth>7</Depth>
      <Event Value="Initial">
        <ResourceList>
          <Storage>50 GB</Storage>
        </ResourceList>
      </Event>
      <Event Value="Night">
        <When From="23:00" To="03:00"/>
        <ResourceList>
          <GuaranteedBandwidth>
            <GuaranteedValue>40 Mbit/s</GuaranteedValue>
            <Availability>
              <RunningInterval>5 min</RunningInterval>
              <SampleInterval>5 s</SampleInterval>
              <Limit>99.9%</Limit>
            </Availability>
          </GuaranteedBandwidth>
          <Storage>50 GB</Storage>
        </ResourceList>
      </Event>
      <MonthlyUptime Target="99%">
        <ProRata Times="10"/>
      </MonthlyUptime>
    </BackupService>
  </ServicesSection>
  <Price Currency="GBP" Discount="10%" Tax="20%" YearlyRise="3%" AsOf="2026-01-30">
    <Rates Every="month">
      <SetupFee>50</SetupFee>
      <ServiceFee>25</ServiceFee>
      <BandwidthRate Price="4.20" Per="1 Mbit/s"/>
      <ThroughputRate Price="0.80" Per="2/s"/>
      <StorageRate Price="0.05" Per="1 GB"/>
      <Reserve>25%</Reserve>
    </Rates>
  </Price>
  <TransferAllowance Included="500 GB" ThenBandwidth="2 Mbit/s"/>
  <RequestAllowance Included="100000" ThenThroughput="5/min"/>
  <Clause Title="Support">The Provider answers a call within one hour, on working days from 08:00 to 18:00.</Clause>
</ESLA>
