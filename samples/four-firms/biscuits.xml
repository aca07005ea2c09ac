<?xml version="1.0" encoding="UTF-8"?>
<!-- Second in line, and may take all that is left. -->
<ESLA Version="1">
  <InformationSection>
    <ContractName>Bottomless Biscuits</ContractName>
  </InformationSection>
  <RoleSection>
    <Role Name="Customer">
      <RolePlayer MemberId="0002" IdCodeType="ZZ">
        <OrganizationName>Bottomless Biscuits</OrganizationName>
        <Contact Type="MainContact">
          <Name>Web desk</Name>
          <Address>
            <AddressLine>2 Sample Street</AddressLine>
            <City>Exampleton</City>
            <State/>
            <Zip>EX1 1EX</Zip>
            <Country>Nowhere</Country>
          </Address>
          <EMail>desk@biscuits.example</EMail>
          <Telephone>555-0102</Telephone>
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
    <HTTPService Name="recipes">
      <ClusterAddress>127.0.0.1</ClusterAddress>
      <Port>18082</Port>
      <Priority>20</Priority>
      <Report Type="Standard" Recipient="desk@biscuits.example">
        <Interval>daily</Interval>
      </Report>
      <Event Value="Initial">
        <ResourceList>
          <GuaranteedBandwidth>
            <GuaranteedValue>2 MB/s</GuaranteedValue>
            <Availability>
              <RunningInterval>5 min</RunningInterval>
              <SampleInterval>5 s</SampleInterval>
              <Limit>99%</Limit>
            </Availability>
          </GuaranteedBandwidth>
          <MaximumBandwidth>10 MB/s</MaximumBandwidth>
        </ResourceList>
      </Event>
    </HTTPService>
  </ServicesSection>
</ESLA>
