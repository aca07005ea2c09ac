<?xml version="1.0" encoding="UTF-8"?>
<!-- What your contracts start with, and what they may say. Put your own company and grades here. -->
<HouseModel Version="1">
  <Provider MemberId="" IdCodeType="">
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
  </Provider>
  <Field Path="@Grade" Default="Silver"/>
  <Field Path="HTTPService/Port" Default="8080"/>
  <Field Path="Priority" Minimum="10" Message="Priorities below 10 are kept for our own services."/>
  <Field Path="Limit" Maximum="99.95%" Message="We do not promise more than 99.95%."/>
  <Field Path="MonthlyUptime/@Target" Maximum="99.95%" Message="We do not promise more than 99.95% a month."/>
  <Rule Message="A guarantee of 500 Mbit/s or more needs a violation report.">
    <If Path="GuaranteedBandwidth/GuaranteedValue" AtLeast="500 Mbit/s"/>
    <Requires Path="Report/@Type" Is="Emergency"/>
  </Rule>
  <Rule Message="A backup must say how large it is.">
    <If Path="BackupService"/>
    <Requires Path="Storage"/>
  </Rule>
  <Grade Name="Gold" Description="99.9% uptime. 200 Mbit/s in office hours, and 50 Mbit/s otherwise.">
    <Priority>10</Priority>
    <Report Type="Standard">
      <Interval>daily</Interval>
    </Report>
    <Report Type="Emergency"/>
    <Event Value="Initial">
      <ResourceList>
        <GuaranteedBandwidth>
          <GuaranteedValue>50 Mbit/s</GuaranteedValue>
          <Availability>
            <RunningInterval>5 min</RunningInterval>
            <SampleInterval>5 s</SampleInterval>
            <Limit>99.9%</Limit>
          </Availability>
        </GuaranteedBandwidth>
        <MaximumBandwidth>200 Mbit/s</MaximumBandwidth>
      </ResourceList>
    </Event>
    <Event Value="OfficeHours">
      <When Days="Mon-Fri" From="09:00" To="18:00"/>
      <ResourceList>
        <GuaranteedBandwidth>
          <GuaranteedValue>200 Mbit/s</GuaranteedValue>
          <Availability>
            <RunningInterval>5 min</RunningInterval>
            <SampleInterval>5 s</SampleInterval>
            <Limit>99.9%</Limit>
          </Availability>
        </GuaranteedBandwidth>
        <MaximumBandwidth>500 Mbit/s</MaximumBandwidth>
        <GuaranteedThroughput>
          <GuaranteedValue>200/s</GuaranteedValue>
          <Availability>
            <RunningInterval>5 min</RunningInterval>
            <SampleInterval>5 s</SampleInterval>
            <Limit>99.9%</Limit>
          </Availability>
        </GuaranteedThroughput>
      </ResourceList>
    </Event>
    <MonthlyUptime Target="99.9%">
      <Tier Below="99.9%" Credit="10%"/>
      <Tier Below="99%" Credit="25%"/>
      <Tier Below="95%" Credit="100%"/>
    </MonthlyUptime>
    <Maintenance Days="Sun" From="02:00" To="04:00"/>
  </Grade>
  <Grade Name="Silver" Description="99.5% uptime. 20 Mbit/s at all hours.">
    <Priority>50</Priority>
    <Report Type="Standard">
      <Interval>weekly</Interval>
    </Report>
    <Event Value="Initial">
      <ResourceList>
        <GuaranteedBandwidth>
          <GuaranteedValue>20 Mbit/s</GuaranteedValue>
          <Availability>
            <RunningInterval>5 min</RunningInterval>
            <SampleInterval>5 s</SampleInterval>
            <Limit>99%</Limit>
          </Availability>
        </GuaranteedBandwidth>
        <MaximumBandwidth>100 Mbit/s</MaximumBandwidth>
      </ResourceList>
    </Event>
    <MonthlyUptime Target="99.5%">
      <Tier Below="99.5%" Credit="10%"/>
      <Tier Below="99%" Credit="25%"/>
      <Tier Below="95%" Credit="100%"/>
    </MonthlyUptime>
  </Grade>
</HouseModel>
