<?xml version="1.0" encoding="UTF-8"?>
<!-- A draft: valid alone, but more than the farm has left. The layout does not name it. -->
<ESLA Version="1">
  <InformationSection>
    <ContractName>Elephant Elevators</ContractName>
  </InformationSection>
  <RoleSection>
    <Role Name="Customer">
      <RolePlayer MemberId="0005" IdCodeType="ZZ">
        <OrganizationName>Elephant Elevators</OrganizationName>
        <Contact Type="MainContact">
          <Name>Web desk</Name>
          <Address>
            <AddressLine>5 Sample Street</AddressLine>
            <City>Exampleton</City>
            <State/>
            <Zip>EX1 1EX</Zip>
            <Country>Nowhere</Country>
          </Address>
          <EMail>desk@elephants.example</EMail>
          <Telephone>555-0105</Telephone>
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
    <HTTPService Name="videos">
      <ClusterAddress>127.0.0.1</ClusterAddress>
      <Port>18085</Port>
      <Priority>50</Priority>
      <Report Type="Standard" Recipient="desk@elephants.example">
        <Interval>daily</Interval>
      </Report>
      <Event Value="Initial">
        <ResourceList>
          <GuaranteedBandwidth>
            <GuaranteedValue>5 MB/s</GuaranteedValue>
            <Availability>
              <RunningInterval>5 min</RunningInterval>
              <SampleInterval>5 s</SampleInterval>
              <Limit>99%</Limit>
            </Availability>
          </GuaranteedBandwidth>
          <MaximumBandwidth>8 MB/s</MaximumBandwidth>
        </ResourceList>
      </Event>
    </HTTPService>
  </ServicesSection>
</ESLA>
